import js from '@eslint/js';
import typescript from 'typescript-eslint';

// Top to bottom: a layer may import only the layers after it.
const layers = 'cli lsp vscode query driver workspace dialects wiring lint design script syntax source'.split(' ');
const dialects = ['vp3', 'verilog-mode', 'verilogpp'];

function importRule(files, layer, siblings = []) {
  const above = layers.slice(0, layers.indexOf(layer));
  const patterns = [...above, ...siblings].map((folder) => ({
    regex: `^(\\.\\./)+(dialects/)?${folder}/`,
    message: 'Imports point only down the layers, and no dialect imports another: see docs/architecture.md.',
  }));
  if (layer !== 'cli') patterns.push({ regex: '^(\\.\\./)+index(\\.js)?$', message: 'Only the CLI sits on the API.' });
  const paths = layer === 'syntax' ? [] : [{ name: 'chevrotain', message: 'chevrotain stays behind src/syntax.' }];
  return { files: [files], rules: { 'no-restricted-imports': ['error', { paths, patterns }] } };
}

export default typescript.config(
  { ignores: ['dist/', 'build/'] },
  js.configs.recommended,
  typescript.configs.strict,
  { linterOptions: { noInlineConfig: true } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['**/*.js', '**/*.mjs'],
    languageOptions: {
      globals: Object.fromEntries(
        ['process', 'console', 'performance', 'Buffer', 'URL', 'require', 'setTimeout', 'setInterval'].map((name) => [
          name,
          'readonly',
        ]),
      ),
    },
  },
  { files: ['bin/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layers.map((layer) => importRule(`src/${layer}/**`, layer)),
  dialects.map((dialect) =>
    importRule(
      `src/dialects/${dialect}/**`,
      'dialects',
      dialects.filter((other) => other !== dialect),
    ),
  ),
);
