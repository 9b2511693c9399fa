import { resolve } from 'node:path';
import { z } from 'zod';
import { checkedTemplate, loadTemplateFile } from '../cards/template-file.js';
import type { HttpCommand } from '../commands/http-command-options.js';
import { Pattern } from '../commands/pattern.js';
import { Phrase } from '../commands/phrase.js';
import type { Environment } from '../config/environment.js';
import { SettingReader } from '../config/setting-reader.js';
import { messageOf } from '../runtime/errors.js';
import { hookEntries, type HookConfig } from './config-hooks.js';
import { made, unsetIfEmpty } from './config-values.js';

export interface Config extends HookConfig {
  commands: HttpCommand[];
  /** There is no file, which says nothing of the hooks that one has declared. */
  isAbsent?: true;
}

/** Paths in the file count from `folder`. */
export function configSchema(folder: string, env: Environment): z.ZodType<Config> {
  const template = unsetIfEmpty(
    made((path) => loadTemplateFile(resolve(folder, path.replaceAll('\\', '/')))).optional(),
  );
  const expression = unsetIfEmpty(
    made((text) => checkedTemplate(text.includes('${') ? text : `\${${text}}`)).optional(),
  );
  const command = z
    .strictObject({
      name: made((name) => new Pattern(name.trim()).name || '*'),
      usage: unsetIfEmpty(made((usage) => new Pattern(usage)).optional()),
      description: unsetIfEmpty(z.string().optional()),
      phrases: unsetIfEmpty(z.array(z.string()).optional()),
      url: z.url({
        protocol: /^https?$/,
        error: ({ input }) => (input ? 'must be an http(s) URL' : undefined),
      }),
      secretEnv: unsetIfEmpty(made((name) => readSecret(name, env)).optional()),
      reply: unsetIfEmpty(z.enum(['property', 'first', 'all']).default('property')),
      replyProperty: unsetIfEmpty(z.string().default('reply')),
      template,
      fallback: unsetIfEmpty(z.string().trim().default('Done.')),
      timeout: unsetIfEmpty(z.preprocess(unquoted, z.number().positive().max(300).default(30))),
      users: unsetIfEmpty(z.array(z.guid('must be an Entra object id')).optional()),
      teams: unsetIfEmpty(z.array(z.string()).optional()),
    })
    .refine(({ name, usage }) => !usage || name === '*' || usage.name === name, {
      path: ['usage'],
      error: 'must be the name followed by its arguments, such as "order <number> [note...]"',
    })
    .transform(({ usage, secretEnv, ...rest }) => ({
      ...rest,
      secret: secretEnv,
      pattern: rest.name === '*' ? '*' : (usage?.source ?? `${rest.name} [text...]`),
    }))
    .superRefine(checkPhrases);

  const hooks = hookEntries({ template, key: expression, summary: expression }, env);
  return z
    .strictObject({ commands: namedEntries(command), hooks })
    .transform((file) => ({ ...file, ...file.hooks }));
}

function checkPhrases(
  { pattern, phrases = [] }: Pick<HttpCommand, 'pattern' | 'phrases'>,
  context: z.RefinementCtx,
): void {
  for (const [index, phrase] of phrases.entries()) {
    try {
      new Phrase(phrase, new Pattern(pattern));
    } catch (error) {
      context.addIssue({ code: 'custom', path: ['phrases', index], message: messageOf(error) });
    }
  }
}

/** A number may be typed in quotes. */
function unquoted(value: unknown): unknown {
  return typeof value === 'string' && Number.isFinite(Number(value)) ? Number(value) : value;
}

function namedEntries<Entry extends { name: string }>(entry: z.ZodType<Entry>): z.ZodType<Entry[]> {
  return unsetIfEmpty(z.array(entry).optional()).transform((list, context) => {
    const names = (list ?? []).map(({ name }) => name.toLowerCase());
    const index = names.findIndex((name, at) => names.indexOf(name) < at);
    if (index >= 0)
      context.addIssue({ code: 'custom', path: [index, 'name'], message: 'is used twice' });
    return list ?? [];
  });
}

function readSecret(name: string, env: Environment): Buffer | undefined {
  const reader = new SettingReader(env);
  const secret = reader.base64(
    name,
    'It is a token like the one Teams shows: openssl rand -base64 32',
  );
  if (!reader.text(name)) reader.complain(name, 'is not set in the environment or .env.');
  reader.finish();
  return secret;
}
