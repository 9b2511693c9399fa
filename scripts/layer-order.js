import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const SRC = fileURLToPath(new URL('../src', import.meta.url));

/** The folder in src/ that a file is in; undefined for the package's entry points. */
function folderOf(file) {
  const [first, next] = relative(SRC, file).split(sep);
  return next && first;
}

/**
 * An ESLint rule. `no-restricted-imports` would not do: it sees neither `import()` nor where a
 * relative path leads, and `../hooks` is one folder from `http` and another from `store/queue`.
 */
export function layerOrder(layers) {
  const rowOf = (folder) => layers.findIndex((row) => row.includes(folder));

  function problemWith(from, to, isType) {
    if (from === to) return undefined;
    if (to === undefined) return 'Nothing imports an entry point of the package.';
    if (to === 'web') return 'Nothing imports browser code.';
    if (from === 'web')
      return isType || to === 'cards' ? undefined : 'Browser code takes only cards, and types.';
    if (from === undefined) return undefined;
    if (from === 'store' && ['cards', 'formats'].includes(to))
      return 'The store renders nothing. Move this to rules, or the type to model.';
    if (rowOf(from) === -1) return `Give ${from} a row in eslint.config.js.`;
    return rowOf(to) > rowOf(from)
      ? undefined
      : `${from} may not import ${to}, which is not below it.`;
  }

  return {
    create({ filename, report }) {
      const check = (node) => {
        const path = node.source?.value ?? node.source?.quasis?.[0].value.cooked ?? '';
        if (!/^(\.|hookline(\/|$))/.test(path)) return;
        const to = path.startsWith('.') ? folderOf(resolve(dirname(filename), path)) : undefined;
        const message = problemWith(folderOf(filename), to, node.importKind === 'type');
        if (message) report({ node, message });
      };
      return {
        ImportDeclaration: check,
        ImportExpression: check,
        TSImportType: check,
        ExportAllDeclaration: check,
        ExportNamedDeclaration: check,
      };
    },
  };
}
