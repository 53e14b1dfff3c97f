/** The start of the package's command. */
import { closeSync, fstatSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytecodeToSave, intactBytecode, runBundle } from './bytecode.js';

const bundle = join(__dirname, 'cli.js');
const bytecode = join(__dirname, 'cli.bytecode');

function savedBytecode(): Buffer | undefined {
  try {
    const file = openSync(bytecode, 'r');
    const read = (into: Buffer, position: number): void => void readSync(file, into, 0, into.length, position);
    const intact = intactBytecode({ size: fstatSync(file).size, read });
    closeSync(file);
    return intact;
  } catch {
    return undefined;
  }
}

// The bundle is ASCII, which is far quicker to read as Latin-1 than as UTF-8.
const script = runBundle(bundle, readFileSync(bundle, 'latin1'), savedBytecode(), require);
if (process.env.VP_TS_SAVE_BYTECODE) writeFileSync(bytecode, bytecodeToSave(script));
