// Bundles the CLI and the API into dist/. Unbundled, chevrotain alone takes a second to load.
import { isAscii } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { saveBytecode } from './bytecode.mjs';
import { licenceNotices, noticesName } from './licences.mjs';

// V8 would take old bytecode for that of any bundle of the same length.
rmSync('dist/cli.bytecode', { force: true });

// A binary takes in all of dist/, so no chunk of an earlier build may stay.
rmSync('dist/late', { recursive: true, force: true });

// These take long to load and most runs never use them, so each loads when one of these exports is first used.
const lateExports = {
  'node:child_process': ['spawn', 'spawnSync'],
  'node:crypto': ['createHash'],
  'node:os': ['tmpdir'],
  chalk: ['Chalk', 'chalkStderr'],
  diff: ['diffArrays'],
  'fast-glob': ['default'],
  'jsonc-parser': ['findNodeAtLocation', 'getNodeValue', 'parseTree', 'printParseErrorCode'],
  picomatch: ['default'],
};
const isBuiltIn = (name) => name.startsWith('node:');
const loadLate = {
  name: 'load-late',
  setup(bundler) {
    const filter = new RegExp(`^(${Object.keys(lateExports).join('|')})$|^\\./late/`);
    bundler.onResolve({ filter }, ({ path, namespace }) =>
      namespace === 'late' ? { path, external: true } : { path, namespace: 'late' },
    );
    bundler.onResolve({ filter: /\/lsp\/server\.js$/ }, () => ({ path: 'lsp', namespace: 'late' }));
    bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => {
      const module = `require('${isBuiltIn(path) ? path : `./late/${path}.js`}')`;
      const getters = (path === 'lsp' ? ['serve'] : lateExports[path]).map(
        (name) => `get ${name}() { return ${module}.${name}; }`,
      );
      return { contents: `module.exports = { __esModule: true, ${getters.join(', ')} };` };
    });
  },
};

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // The CommonJS build of jsonc-parser hides its imports from a bundler.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  logLevel: 'warning',
  metafile: true,
};
const latePackages = Object.entries(lateExports).filter(([name]) => !isBuiltIn(name));
const results = await Promise.all([
  ...latePackages.map(([name, exports]) =>
    build({
      ...common,
      stdin: { contents: `export { ${exports.join(', ')} } from '${name}';`, resolveDir: '.' },
      outfile: `dist/late/${name}.js`,
    }),
  ),
  build({
    ...common,
    entryPoints: { launch: 'src/cli/launch/launch.ts', index: 'src/index.ts' },
    outdir: 'dist',
    plugins: [loadLate],
  }),
  // The language server loads late too. It is whole in itself, and takes only its options from the command line.
  build({ ...common, entryPoints: ['src/lsp/server.ts'], outfile: 'dist/late/lsp.js' }),
  // The launcher calls this function. To wrap the text there would copy it.
  build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.js',
    banner: { js: '(function (require, __filename) {' },
    footer: { js: '})' },
    plugins: [loadLate],
  }),
]);

// esbuild escapes other characters in strings, but not in regexps.
if (!isAscii(readFileSync('dist/cli.js'))) throw new Error('dist/cli.js must be ASCII: the launcher reads it so');

writeFileSync(`dist/${noticesName}`, licenceNotices(results));
copyFileSync('src/driver/config/config.schema.json', 'dist/config.schema.json');

saveBytecode(process.execPath, 'dist');

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
}
