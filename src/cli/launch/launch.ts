/** The start of the package's command. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytecodeToSave, runBundle } from './bytecode.js';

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
const script = runBundle(bundle, readFileSync(bundle, 'latin1'), savedBytecode(), require);
if (process.env.VP_TS_SAVE_BYTECODE) writeFileSync(bytecode, bytecodeToSave(script));
