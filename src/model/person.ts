const PERSON = /^([^\s@<>*]+@[\w.-]+|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|29:[\w-]+)$/i;
const TAG = /^tag:([^:<>\p{Cc}]{1,40}):([\w+/=-]+)$/u;
export const MAX_PERSON_LENGTH = 256;

/** Teams finds a person by sign-in name, Entra object id or `29:` id, and by nothing else. */
export function isPerson(who: string): boolean {
  return who.length <= MAX_PERSON_LENGTH && PERSON.test(who);
}

/** `tag:On call:MjQz…` is a team's tag, by its name and its id in Microsoft Graph. */
export function tagOf(who: string): { name: string; id: string } | undefined {
  const [, name, id] = TAG.exec(who) ?? [];
  return name && id ? { name, id } : undefined;
}

/** Each once, however it is spelt. */
export function distinctPeople(people: readonly string[]): string[] {
  const spellings = new Map<string, string>();
  for (const who of people)
    if (!spellings.has(who.toLowerCase())) spellings.set(who.toLowerCase(), who);
  return [...spellings.values()];
}

/** Those of `people` who are not among `known`. */
export function newPeople(people: readonly string[], known: readonly string[]): string[] {
  const seen = new Set(known.map((who) => who.toLowerCase()));
  return distinctPeople(people).filter((who) => !seen.has(who.toLowerCase()));
}
