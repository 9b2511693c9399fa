/** What a property holds. `any` is the sender's own, or a setting that clients read loosely. */
export type Kind =
  'any' | 'text' | 'flag' | 'number' | 'fallback' | { one: string } | { list: string };

export interface Shape {
  name: string;
  /** By their names in lower case. */
  properties: Map<string, { name: string; kind: Kind }>;
}

type Properties = Record<string, Kind>;

const all = (kind: Kind, names: string): Properties =>
  Object.fromEntries(names.split(' ').map((name) => [name, kind]));

const SELECTABLE: Properties = { selectAction: { one: 'action' } };
const ITEM: Properties = { ...all('any', 'type id requires'), fallback: 'fallback' };
const ELEMENT: Properties = {
  ...ITEM,
  ...all('any', 'spacing height horizontalAlignment targetWidth'),
  ...all('flag', 'separator isVisible'),
};
const WORDS: Properties = {
  text: 'text',
  isSubtle: 'flag',
  ...all('any', 'color fontType size weight'),
};
const BOX: Properties = {
  ...ELEMENT,
  ...SELECTABLE,
  ...all('any', 'style minHeight verticalContentAlignment'),
  ...all('flag', 'bleed rtl'),
  backgroundImage: { one: 'BackgroundImage' },
};
const CONTAINER: Properties = { ...BOX, items: { list: 'element' } };
const INPUT: Properties = {
  ...ELEMENT,
  ...all('text', 'label errorMessage placeholder'),
  isRequired: 'flag',
  value: 'any',
};
const RANGE: Properties = { ...INPUT, ...all('any', 'min max') };
const ACTION: Properties = {
  ...ITEM,
  ...all('text', 'title tooltip'),
  ...all('any', 'iconUrl style mode'),
  isEnabled: 'flag',
};
const SUBMIT: Properties = { ...ACTION, ...all('any', 'data associatedInputs') };

/** What has a `type` of its own. */
const TYPED: Record<string, Properties> = {
  AdaptiveCard: {
    ...SELECTABLE,
    ...all('any', 'type version $schema lang minHeight verticalContentAlignment'),
    ...all('any', 'authentication metadata'),
    ...all('text', 'fallbackText speak'),
    rtl: 'flag',
    body: { list: 'element' },
    actions: { list: 'action' },
    backgroundImage: { one: 'BackgroundImage' },
    refresh: { one: 'Refresh' },
    msteams: { one: 'Teams' },
  },
  TextBlock: { ...ELEMENT, ...WORDS, wrap: 'flag', maxLines: 'number', style: 'any' },
  RichTextBlock: { ...ELEMENT, inlines: { list: 'TextRun' } },
  TextRun: {
    ...WORDS,
    ...SELECTABLE,
    ...all('flag', 'italic strikethrough underline highlight'),
    type: 'any',
  },
  CodeBlock: { ...ELEMENT, codeSnippet: 'text', language: 'any', startLineNumber: 'number' },
  Image: {
    ...ELEMENT,
    ...SELECTABLE,
    ...all('any', 'url size style width backgroundColor'),
    altText: 'text',
  },
  ImageSet: { ...ELEMENT, images: { list: 'Image' }, imageSize: 'any' },
  Media: { ...ELEMENT, sources: { list: 'MediaSource' }, poster: 'any', altText: 'text' },
  FactSet: { ...ELEMENT, facts: { list: 'Fact' } },
  ActionSet: { ...ELEMENT, actions: { list: 'action' } },
  Container: CONTAINER,
  ColumnSet: { ...BOX, columns: { list: 'Column' } },
  Column: { ...CONTAINER, width: 'any' },
  Table: {
    ...ELEMENT,
    ...all('flag', 'firstRowAsHeader showGridLines'),
    ...all('any', 'gridStyle horizontalCellContentAlignment verticalCellContentAlignment'),
    columns: { list: 'TableColumn' },
    rows: { list: 'TableRow' },
  },
  TableRow: { ...all('any', 'type style'), cells: { list: 'TableCell' } },
  TableCell: CONTAINER,
  'Input.Text': {
    ...INPUT,
    ...all('any', 'style regex'),
    isMultiline: 'flag',
    maxLength: 'number',
    inlineAction: { one: 'action' },
  },
  'Input.Number': RANGE,
  'Input.Date': RANGE,
  'Input.Time': RANGE,
  'Input.Toggle': { ...INPUT, ...all('any', 'valueOn valueOff'), title: 'text', wrap: 'flag' },
  'Input.ChoiceSet': {
    ...INPUT,
    ...all('flag', 'isMultiSelect wrap'),
    choices: { list: 'Choice' },
    style: 'any',
  },
  'Action.OpenUrl': { ...ACTION, url: 'any' },
  'Action.Submit': SUBMIT,
  'Action.Execute': { ...SUBMIT, verb: 'any' },
  'Action.ShowCard': { ...ACTION, card: { one: 'AdaptiveCard' } },
  'Action.ToggleVisibility': { ...ACTION, targetElements: { list: 'TargetElement' } },
  'Action.Http': { ...ACTION, ...all('any', 'method url headers body') },
};

/** What is known by its place alone. */
const PARTS: Record<string, Properties> = {
  Fact: all('text', 'title value'),
  Choice: { title: 'text', value: 'any' },
  TableColumn: all('any', 'width horizontalCellContentAlignment verticalCellContentAlignment'),
  MediaSource: all('any', 'url mimeType'),
  TargetElement: { elementId: 'any', isVisible: 'flag' },
  BackgroundImage: all('any', 'url fillMode horizontalAlignment verticalAlignment'),
  Refresh: { action: { one: 'action' }, userIds: { list: 'UserId' }, expires: 'any' },
  UserId: {},
  Teams: { width: 'any', entities: { list: 'Entity' } },
  Entity: { ...all('any', 'type text'), mentioned: { one: 'Mentioned' } },
  Mentioned: all('any', 'id name type'),
};

function shapesOf(table: Record<string, Properties>): Shape[] {
  return Object.entries(table).map(([name, properties]) => ({
    name,
    properties: new Map(
      Object.entries(properties).map(([key, kind]) => [key.toLowerCase(), { name: key, kind }]),
    ),
  }));
}

const foldType = (type: string): string => type.toLowerCase().replace(/[\s._-]/g, '');
const LONGEST_TYPE = 40;
const BY_TYPE = new Map(shapesOf(TYPED).map((shape) => [foldType(shape.name), shape]));
const BY_NAME = new Map(shapesOf({ ...TYPED, ...PARTS }).map((shape) => [shape.name, shape]));

/** The shape that a `type` means, however it is spelt. */
export function shapeOfType(type: unknown): Shape | undefined {
  return typeof type === 'string' && type.length < LONGEST_TYPE
    ? BY_TYPE.get(foldType(type))
    : undefined;
}

export function shapeNamed(name: string): Shape {
  return BY_NAME.get(name) ?? { name, properties: new Map() };
}
