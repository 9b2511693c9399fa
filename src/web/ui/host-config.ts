const colour = (name: string): object => ({ default: `var(--${name})`, subtle: `var(--${name})` });

const foregroundColors = {
  default: { default: 'var(--text)', subtle: 'var(--text-subtle)' },
  dark: colour('text'),
  light: colour('text-subtle'),
  accent: colour('link'),
  good: colour('good'),
  warning: colour('warning'),
  attention: colour('attention'),
};

const container = (background: string): object => ({
  backgroundColor: `var(--${background})`,
  borderColor: 'var(--border)',
  foregroundColors,
});

const fontSizes = { small: 12, default: 14, medium: 16, large: 18, extraLarge: 24 };
const fontWeights = { lighter: 300, default: 400, bolder: 600 };

/** Close to how Teams draws cards. Colours are CSS variables, so a theme is only a style sheet. */
export const hostConfig = {
  supportsInteractivity: true,
  spacing: { small: 4, default: 8, medium: 16, large: 20, extraLarge: 24, padding: 16 },
  separator: { lineThickness: 1, lineColor: 'var(--border)' },
  imageSizes: { small: 36, medium: 52, large: 100 },
  fontTypes: {
    default: { fontFamily: 'inherit', fontSizes, fontWeights },
    monospace: { fontFamily: 'Consolas, Menlo, monospace', fontSizes, fontWeights },
  },
  containerStyles: {
    default: container('surface'),
    emphasis: container('surface-emphasis'),
    accent: container('surface-accent'),
    good: container('surface-good'),
    warning: container('surface-warning'),
    attention: container('surface-attention'),
  },
  actions: {
    maxActions: 6,
    spacing: 'Medium',
    buttonSpacing: 8,
    actionsOrientation: 'Horizontal',
    actionAlignment: 'Left',
    allowTitleToWrap: true,
    showCard: { actionMode: 'Inline', inlineTopMargin: 12, style: 'emphasis' },
  },
  factSet: {
    title: { weight: 'Bolder', wrap: true, maxWidth: 136 },
    value: { wrap: true },
    spacing: 12,
  },
  imageSet: { imageSize: 'Medium', maxImageHeight: 100 },
  inputs: {
    label: { requiredInputs: { suffix: ' *', suffixColor: 'Attention' } },
    errorMessage: { color: 'Attention', size: 'Small' },
  },
};
