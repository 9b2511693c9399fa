import { isObject, listOf } from '../../text/json.js';
import { isBlank } from '../fields.js';
import { shapeOfType } from './schema.js';

/** What Teams draws beyond the schema. */
const TEAMS_OWN =
  /^(Chart\.\w+(\.\w+)?|Badge|Icon|Rating|Input\.Rating|Progress(Bar|Ring)|CompoundButton|Carousel|Component)$/;
const CONTENT = ['text', 'url', 'codeSnippet', 'facts', 'sources'];
const CHILDREN = ['body', 'actions', 'items', 'columns', 'rows', 'cells', 'images', 'inlines'];

/** Whether a reader would see anything of a repaired card, or of a part of one. */
export function showsAnything(node: unknown): boolean {
  if (!isObject(node)) return typeof node === 'string' && !isBlank(node);
  if (node.isVisible === false) return false;
  const type = typeof node.type === 'string' ? node.type : '';
  if (TEAMS_OWN.test(type)) return true;
  const shape = shapeOfType(type);
  if (type && !shape) return isObject(node.fallback) && showsAnything(node.fallback);
  if (/^(Input|Action)\./.test(type)) return true;
  const holds = (name: string): boolean => shape?.properties.has(name.toLowerCase()) ?? true;
  return (
    CONTENT.some((name) => holds(name) && !isBlank(node[name])) ||
    CHILDREN.some((name) => holds(name) && listOf(node[name]).some(showsAnything)) ||
    (type !== 'AdaptiveCard' && !isBlank(node.backgroundImage))
  );
}
