import { resolve, sep } from 'node:path';
import { checkedTemplate, loadTemplateFile } from '../cards/template-file.js';
import type { CardTemplate } from '../cards/template.js';
import type { Template } from './context.js';

/** An app's card templates, each parsed when it is first used. */
export class Templates {
  private readonly folder: string;
  private readonly files = new Map<string, CardTemplate>();
  private readonly objects = new WeakMap<object, CardTemplate>();

  constructor(folder = 'cards') {
    this.folder = resolve(folder);
  }

  get(template: Template): CardTemplate {
    if (typeof template !== 'string') {
      const parsed = this.objects.get(template) ?? checkedTemplate(template);
      this.objects.set(template, parsed);
      return parsed;
    }
    const path = resolve(this.folder, template.endsWith('.json') ? template : `${template}.json`);
    if (!path.startsWith(this.folder + sep))
      throw new Error(`The template "${template}" is outside ${this.folder}`);
    const parsed = this.files.get(path) ?? loadTemplateFile(path);
    this.files.set(path, parsed);
    return parsed;
  }
}
