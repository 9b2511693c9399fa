import { z } from 'zod';
import { HooklineError } from '../runtime/errors.js';

export interface Question {
  text: string;
  /** How to answer with no terminal. */
  source: string;
  rule: string;
  accepts: (answer: string) => boolean;
  isSecret?: boolean;
}

/** Asks a person. There is none without a terminal. */
export type Prompt = (question: Question) => Promise<string>;

const GUID = {
  rule: 'a GUID',
  accepts: (answer: string): boolean => z.guid().safeParse(answer).success,
};
const SECRET = {
  rule: 'one line of text',
  accepts: (answer: string): boolean => /^.+$/.test(answer),
  isSecret: true,
};

/** By the name under which .env keeps the answer. What is printed in a command needs no quotes. */
const QUESTIONS = {
  SETUP_HOST: {
    text: 'Where will Hookline run: azure, server (Node and SQLite) or compose (Docker and PostgreSQL)?',
    source: '--host',
    rule: 'azure, server or compose',
    accepts: (answer) => /^(azure|server|compose)$/.test(answer),
  },
  SETUP_REGION: {
    text: 'Which Azure region? “az account list-locations -o table” has their names.',
    source: '--region',
    rule: 'a region’s name in lower case with no spaces, such as swedencentral',
    accepts: (answer) => /^[a-z][a-z0-9]{2,40}$/.test(answer),
  },
  SETUP_GROUP: {
    text: 'Which resource group?',
    source: '--group',
    rule: 'up to 90 letters, digits, dots, hyphens and underscores',
    accepts: (answer) => /^\w[\w.-]{0,89}(?<!\.)$/.test(answer),
  },
  MicrosoftAppId: { text: 'What is the bot’s app id?', source: '--app-id', ...GUID },
  MicrosoftAppTenantId: { text: 'What is its tenant id?', source: '--tenant-id', ...GUID },
  HOOKLINE_PUBLIC_URL: {
    text: 'At which https address will Teams reach Hookline?',
    source: '--public-url',
    rule: 'an address like https://hookline.example.com, with no query and no /api/messages',
    accepts: (answer) =>
      /^https:\/\/[\w.:/~-]+$/i.test(answer) &&
      URL.canParse(answer) &&
      // The bot's messaging endpoint is the address that people have at hand.
      !/\/api\/messages\/*$/i.test(answer),
  },
  MicrosoftAppPassword: {
    text: 'What is the bot’s client secret? It is not shown.',
    source: 'MicrosoftAppPassword (in the environment or .env)',
    ...SECRET,
  },
  POSTGRES_PASSWORD: {
    text: 'Which databasePassword was it deployed with? It is not shown.',
    source: 'POSTGRES_PASSWORD (the deployment’s databasePassword, in the environment or .env)',
    ...SECRET,
  },
} satisfies Record<string, Question>;

export type Asked = keyof typeof QUESTIONS;

/** Checks the answers that are known, and asks for the others. An error never repeats an answer. */
export async function answer(
  names: Asked[],
  known: Readonly<Record<string, string | undefined>>,
  prompt: Prompt | undefined,
): Promise<Record<string, string>> {
  const problems = names.flatMap((name) => {
    const { source, rule, accepts }: Question = QUESTIONS[name];
    const given = known[name];
    if (given === undefined)
      return prompt ? [] : `${source} is missing, and there is no terminal to ask at.`;
    return accepts(given) ? [] : `${source} must be ${rule}.`;
  });
  if (problems.length > 0) throw new HooklineError('bad-request', problems.join('\n'));

  const answers: Record<string, string> = {};
  for (const name of names) answers[name] = known[name] ?? (await prompt?.(QUESTIONS[name])) ?? '';
  return answers;
}
