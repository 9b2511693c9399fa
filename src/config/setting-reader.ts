import { HooklineError } from '../runtime/errors.js';
import type { Environment } from './environment.js';

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/** Reads settings by name and collects every mistake, so that one start reports them all. */
export class SettingReader {
  /** The first for each setting: any others follow from it. */
  private readonly problems = new Map<string, string>();

  constructor(private readonly env: Environment) {}

  get names(): string[] {
    return Object.keys(this.env);
  }

  complain(name: string, fix: string): void {
    if (!this.problems.has(name)) this.problems.set(name, `${name} ${fix}`);
  }

  /** A blank setting counts as unset. */
  text(name: string): string | undefined {
    const value = this.env[name]?.trim() || undefined;
    // App Service passes a reference that it could not resolve on as it is.
    if (value && /^@Microsoft\.KeyVault\(/i.test(value)) {
      this.complain(
        name,
        'is a Key Vault reference that App Service could not resolve. Check that the secret exists and that the app’s identity may read it, then restart.',
      );
    }
    return value;
  }

  list(name: string): string[] {
    const items = this.text(name)?.split(',') ?? [];
    return items.map((item) => item.trim()).filter(Boolean);
  }

  integer(name: string, fallback: number, { min, max }: { min: number; max: number }): number {
    const value = Number(this.text(name) ?? fallback);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    this.complain(name, `must be a whole number from ${min} to ${max}.`);
    return fallback;
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name)?.toLowerCase();
    const choice = choices.find((candidate) => candidate.toLowerCase() === value);
    if (value && !choice) this.complain(name, `must be one of ${choices.join(', ')}.`);
    return choice;
  }

  base64(name: string, fix: string): Buffer | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (BASE64.test(value)) return Buffer.from(value, 'base64');
    this.complain(name, `is not base64. ${fix}`);
    return undefined;
  }

  webUrl(name: string, value = this.text(name)): URL | undefined {
    if (value === undefined) return undefined;
    const url = URL.parse(value);
    if (url && /^https?:$/.test(url.protocol) && !url.search && !url.hash && !url.username) {
      return url;
    }
    this.complain(name, 'must hold an address like https://host.example.com, with no query.');
    return undefined;
  }

  /** Throws what was collected. */
  finish(): void {
    if (this.problems.size > 0) {
      throw new HooklineError('bad-setting', [...this.problems.values()].join('\n'));
    }
  }
}
