import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

// Starts the bundled CLI from the bytecode that the build saved, which spares a short run a quarter of its time.
// V8 passes over bytecode of another version of Node, and compiles as usual.
const bundle = join(__dirname, 'cli.js');
const bytecode = join(__dirname, 'cli.bytecode');
const isSaving = Boolean(process.env.VP_TS_SAVE_BYTECODE);

function savedBytecode(): Buffer | undefined {
  try {
    return readFileSync(bytecode);
  } catch {
    return undefined;
  }
}

// The bundle is ASCII, which is far quicker to read as Latin-1 than as UTF-8.
const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData: savedBytecode() });
// A run is over before deep inlining pays, and the compiler's threads take cores from it. Bytecode is saved for one
// set of flags, so this follows its loading and is left out of its making.
if (!isSaving) setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
(script.runInThisContext() as (load: NodeJS.Require, filename: string) => void)(require, bundle);
if (isSaving) writeFileSync(bytecode, script.createCachedData());
