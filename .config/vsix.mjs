// Packs the extension for VS Code, with the server from dist/: node .config/vsix.mjs [FILE]
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { zipSync } from 'fflate';
import { licenceNotices, notice, noticesName } from './licences.mjs';

const target = process.argv[2] ?? 'build/vp-ts.vsix';
const read = (path) => fs.readFileSync(path, 'utf8');
const manifest = { ...JSON.parse(read('src/vscode/manifest.json')), version: JSON.parse(read('package.json')).version };

const client = await build({
  entryPoints: ['src/vscode/extension.ts'],
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  minify: true,
  metafile: true,
  write: false,
  logLevel: 'warning',
});

/** The WebAssembly holds these, and its package has only its own licence. */
function compiledNotices() {
  const mitTerms = read('LICENSE').slice(read('LICENSE').indexOf('Permission is hereby granted'));
  const graphviz = `Graphviz is included in object form, under the Eclipse Public License: https://graphviz.org/license/
Its source code is available under that licence from https://gitlab.com/graphviz/graphviz
It comes without any warranty, and its contributors are not liable for any damages.`;
  const expat = `Copyright (c) 1998-2000 Thai Open Source Software Center Ltd and Clark Cooper
Copyright (c) 2001-2025 Expat maintainers\n\n${mitTerms}`;
  return notice('Graphviz (EPL)', graphviz) + notice('Expat (MIT)', expat);
}

const copies = (from, to, names) => names.map((name) => [`${to}/${name}`, fs.readFileSync(join(from, name))]);
const late = fs.readdirSync('dist/late').map((name) => `late/${name}`);
const content = [
  ['package.json', JSON.stringify(manifest, undefined, 2)],
  ['extension.js', client.outputFiles[0].contents],
  ['README.md', read('src/vscode/README.md')],
  ['LICENSE.txt', read('LICENSE')],
  [noticesName, licenceNotices([client]) + compiledNotices()],
  ...copies('src/vscode/grammars', 'grammars', fs.readdirSync('src/vscode/grammars')),
  ...copies('dist', 'server', ['launch.js', 'cli.js', 'config.schema.json', noticesName, ...late]),
];

const { name, version, publisher, displayName, description, engines } = manifest;
const header = '<?xml version="1.0" encoding="utf-8"?>';
const mediaTypes = {
  json: 'application/json',
  js: 'application/javascript',
  md: 'text/markdown',
  txt: 'text/plain',
  vsixmanifest: 'text/xml',
};
const types = Object.entries(mediaTypes).map(
  ([extension, type]) => `<Default Extension=".${extension}" ContentType="${type}"/>`,
);
const files = [
  [
    '[Content_Types].xml',
    `${header}\n<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${types.join('')}</Types>\n`,
  ],
  [
    'extension.vsixmanifest',
    `${header}
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${displayName}</DisplayName>
    <Description xml:space="preserve">${description}</Description>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${engines.vscode}"/></Properties>
    <License>extension/LICENSE.txt</License>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.Details" Path="extension/README.md" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.License" Path="extension/LICENSE.txt" Addressable="true"/>
  </Assets>
</PackageManifest>
`,
  ],
  ...content.map(([path, data]) => [`extension/${path}`, data]),
];

fs.mkdirSync(dirname(target), { recursive: true });
// A fixed time makes the same build give the same bytes.
const entries = Object.fromEntries(files.map(([path, data]) => [path, Buffer.from(data)]));
fs.writeFileSync(target, zipSync(entries, { mtime: new Date(2000, 0) }));
console.log(target);
