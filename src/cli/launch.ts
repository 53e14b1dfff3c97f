import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

// Starts the bundled CLI from the bytecode that the build saved, which spares a short run a quarter of its time.
// V8 passes over bytecode of another version of Node, and compiles as usual.
const bundle = join(__dirname, 'cli.js');
const bytecode = join(__dirname, 'cli.bytecode');

function savedBytecode(): Buffer | undefined {
  try {
    return readFileSync(bytecode);
  } catch {
    return undefined;
  }
}

// The bundle is ASCII, which is far quicker to read as Latin-1 than as UTF-8.
const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData: savedBytecode() });
(script.runInThisContext() as (load: NodeJS.Require, filename: string) => void)(require, bundle);
if (process.env.VP_TS_SAVE_BYTECODE) writeFileSync(bytecode, script.createCachedData());
