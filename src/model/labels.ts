const MAX_LABELS = 100;
const MAX_NAME_LENGTH = 100;
const MAX_VALUE_LENGTH = 500;

/** What routes know of a post, by names in lower case. */
export type Labels = ReadonlyMap<string, string>;
export type LabelEntries = Iterable<readonly [name: string, value: string | undefined]>;

/** Of two with one name, the first stands. */
export function labelsOf(...lists: LabelEntries[]): Labels {
  const labels = new Map<string, string>();
  for (const list of lists) {
    for (const [given, value] of list) {
      if (labels.size === MAX_LABELS) return labels;
      const name = given.slice(0, MAX_NAME_LENGTH).trim().toLowerCase();
      const text = value?.slice(0, MAX_VALUE_LENGTH).trim();
      if (name && text && !labels.has(name)) labels.set(name, text);
    }
  }
  return labels;
}
