import { resolve } from 'node:path';
import { z } from 'zod';
import { checkedTemplate, loadTemplateFile } from '../cards/template-file.js';
import { messageOf } from '../errors.js';
import type { HookDesign } from '../formats/custom-template.js';

export interface Config {
  /** Each for the hook with this id, or the hooks with this name. */
  hooks: (HookDesign & { name: string })[];
}

/** Text that `make` turns into something, or whose error becomes the line's message. */
function made<Value>(make: (text: string) => Value): z.ZodType<Value> {
  return z.string().transform((text, context) => {
    try {
      return make(text);
    } catch (error) {
      context.addIssue(messageOf(error));
      return z.NEVER;
    }
  });
}

/** Paths in the file count from `folder`. */
export function configSchema(folder: string): z.ZodType<Config> {
  const template = made((path) => loadTemplateFile(resolve(folder, path.replaceAll('\\', '/'))));
  const expression = made((text) => checkedTemplate(text.includes('${') ? text : `\${${text}}`));
  const hook = z.strictObject({
    name: z.string(),
    template: template.optional(),
    key: expression.optional(),
    summary: expression.optional(),
  });
  return z.strictObject({ hooks: entries(hook) });
}

function entries<Entry>(entry: z.ZodType<Entry>): z.ZodType<Entry[]> {
  return z
    .array(entry)
    .nullish()
    .transform((list) => list ?? []);
}

export function designOf(
  { hooks }: Config,
  hook: { id: string; name: string },
): HookDesign | undefined {
  return (
    hooks.find(({ name }) => name === hook.id) ??
    hooks.find(({ name }) => name.toLowerCase() === hook.name.toLowerCase())
  );
}
