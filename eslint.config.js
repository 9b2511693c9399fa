import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';
import { layerOrder } from './scripts/layer-order.js';

/** From the top down. A folder imports only from the rows below its own, types included. */
const LAYERS = [
  ['cli'],
  ['library'],
  ['sandbox', 'setup'],
  ['service'],
  ['http'],
  ['bot'],
  ['actions'],
  ['commands'],
  ['feeds'],
  ['hooks'],
  ['delivery'],
  ['teams', 'rendering'],
  ['rules', 'store'],
  ['formats'],
  ['cards'],
  ['config', 'model'],
  ['net'],
  ['text'],
  ['runtime'],
];

export default defineConfig(
  { ignores: ['dist', 'data'] },
  js.configs.recommended,
  ts.configs.recommended,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] } },
  { files: ['**/*.{js,mjs}'], rules: { 'no-undef': 'off' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.pages.json'] } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    plugins: { hookline: { rules: { 'layer-order': layerOrder(LAYERS) } } },
    rules: { 'hookline/layer-order': 'error' },
  },
  {
    // botbuilder is archived: its successor must be a change to these two folders alone.
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/bot/**', 'src/teams/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['botbuilder*', 'botframework*'] }] },
  },
);
