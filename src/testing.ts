export {
  testApp,
  type SayOptions,
  type TestDoor,
  type TestOptions,
  type TestTeams,
} from './library/test-teams.js';
export type { Answer } from './library/test-answer.js';
