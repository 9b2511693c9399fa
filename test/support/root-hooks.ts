import { cleanUp } from './cleanup.js';
import { dropDatabases } from './postgres.js';

export const mochaHooks = { afterEach: cleanUp, afterAll: dropDatabases };
