// Seeds wiring faults in a design, and counts those that the lint catches.
import { seededRandom } from '../random.mjs';

const pin = /^(\s*\.(\w+)\s*\()([^;]+)(\),\s*)$/;
const namesIn = (text) => text.match(/(?<!['\w])[A-Za-z_]\w*/g) ?? [];

/**
 * Each kind takes a line, the next one and whether they lie in a `#(...)`. It gives their new text and the damaged
 * signals, or nothing if it does not apply. None changes the number of lines.
 */
const kinds = {
  'assignment cut'(line) {
    const target = /^\s*assign\s([^;=.]*)=[^;]*;\s*$/.exec(line)?.[1];
    return target && { lines: [''], signals: namesIn(target) };
  },
  'member cut'(line) {
    const target = /^\s*assign\s+(\w+)(?:\[\w+\])?\.[^;=]*=[^;]*;\s*$/.exec(line)?.[1];
    return target && { lines: [''], signals: [target] };
  },
  'pin dropped'(line, next, isOverride) {
    const match = !isOverride && pin.exec(line);
    return match && { lines: [''], signals: [match[2], ...namesIn(match[3])] };
  },
  'net narrowed'(line) {
    const name = /^\s*(?:wire|reg|logic)\s*\[\s*[^\]:]+:\s*0\]\s*(\w+)\s*[;=]/.exec(line)?.[1];
    return name && { lines: [line.replace(/\[([^\]:]+):/, '[$1-1:')], signals: [name] };
  },
  'override misspelt'(line, next, isOverride) {
    const match = isOverride && pin.exec(line);
    return match && { lines: [line.replace(/\.\w+/, '$&x')], signals: [`${match[2]}x`] };
  },
  'override too large'(line, next, isOverride) {
    const match = isOverride && pin.exec(line);
    const isSize = match && /width|^w_|_w$|^w$|bits/i.test(match[2]);
    return isSize && { lines: [`${match[1]}(${match[3]})+1${match[4]}`], signals: [match[2]] };
  },
  'pins swapped'(line, next, isOverride) {
    const [a, b] = [pin.exec(line), pin.exec(next)];
    if (isOverride || !a || !b) return undefined;
    return { lines: [a[1] + b[3] + a[4], b[1] + a[3] + b[4]], signals: namesIn(`${a[3]} ${b[3]}`) };
  },
  'net misspelt'(line, next, isOverride) {
    const match = !isOverride && /^(\s*\.\w+\s*\(\s*|\s*assign\s[^=]*=\s*)([a-z]\w*)(?![\w:'(])(.*[,;]\s*)$/.exec(line);
    return match && { lines: [`${match[1]}${match[2]}x${match[3]}`], signals: [`${match[2]}x`, match[2]] };
  },
};

function faultsIn(path, design) {
  const lines = design.code.get(path).split('\n');
  const written = design.texts.get(path).split('\n');
  const open = [];
  return lines.flatMap((line, index) => {
    const isOverride = open.at(-1)?.[0] === '#';
    for (const [bracket] of line.matchAll(/#\s*\(|[()]/g)) {
      if (bracket === ')') open.pop();
      else open.push(bracket);
    }
    return Object.entries(kinds).flatMap(([kind, spoil]) => {
      const damage = spoil(line, lines[index + 1] ?? '', isOverride);
      const text = () => written.toSpliced(index, damage.lines.length, ...damage.lines).join('\n');
      return damage ? [{ kind, path, line: index + 1, text, ...damage }] : [];
    });
  });
}

const keyOf = ({ file, line, code, message }) => `${file} ${line} ${code} ${message}`;
const newIn = (findings, known) => findings.filter((each) => !known.has(keyOf(each)));
const isOnLine = (fault, { file, line }) =>
  file === fault.path && line >= fault.line && line < fault.line + fault.lines.length;

/** Whether a new finding of Verilator's comes from this fault, among the several of a batch. */
function isAbout(fault, finding) {
  if (finding.file !== fault.path) return false;
  return fault.kind !== 'override too large' || (/port connection/.test(finding.message) && finding.line > fault.line);
}

/** The faults that Verilator finds. To spare its time it gets several at once, each in a file of its own. */
function confirmed(batch, top, design) {
  const known = new Set(design.verilator(top).found.map(keyOf));
  const { found, isComplete } = design.verilator(top, new Map(batch.map(({ path, text }) => [path, text()])));
  const fresh = newIn(found, known);
  const about = (fault) => fresh.filter((finding) => isAbout(fault, finding));
  // An error stops Verilator before it has looked at the other faults.
  const unseen = isComplete ? [] : batch.filter((fault) => about(fault).length === 0);
  // A net of one bit is not narrowed by `[-1:0]`: that gives it two.
  const isReal = (fault) =>
    about(fault).length > 0 && !about(fault).some(({ code }) => /LITENDIAN|ASCRANGE/.test(code));
  const later = unseen.length > 0 && unseen.length < batch.length ? confirmed(unseen, top, design) : [];
  return [...batch.filter(isReal).map((fault) => ({ ...fault, verdict: about(fault)[0] })), ...later];
}

/** Draws the same number of each kind, as far as the design has them. */
function draw(design, wanted, seed) {
  const random = seededRandom(seed);
  const topOf = new Map();
  const tops = design.tops.filter((each) => design.verilator(each).isComplete);
  // A file is judged under the largest top that has it.
  for (const top of tops.sort((a, b) => design.modulesUnder(b).length - design.modulesUnder(a).length))
    for (const path of design.filesUnder(top)) if (!topOf.has(path)) topOf.set(path, top);
  const all = [...topOf.keys()].flatMap((path) => faultsIn(path, design));
  const pools = Object.keys(kinds).map((kind) => all.filter((fault) => fault.kind === kind));
  const share = Math.ceil(wanted / pools.filter((pool) => pool.length > 0).length);
  const drawn = [];
  for (let turn = 0; drawn.length < wanted && pools.some((pool) => pool.length > 0); turn++) {
    const pool = pools[turn % pools.length];
    const batches = [];
    for (let left = Math.min(share, wanted - drawn.length); left > 0 && pool.length > 0; left--) {
      const [fault] = pool.splice(random(pool.length), 1);
      const fits = (batch) =>
        batch.every(({ path }) => path !== fault.path && topOf.get(path) === topOf.get(fault.path));
      (batches.find(fits) ?? batches[batches.push([]) - 1]).push(fault);
    }
    for (const batch of batches) drawn.push(...confirmed(batch, topOf.get(batch[0].path), design));
  }
  return drawn;
}

/** vp-ts gets the faults one at a time. */
export function seedFaults(design, wanted, seed) {
  const known = new Set(design.ours().map(keyOf));
  return draw(design, wanted, seed).map((fault) => {
    const names = ({ signal, message }) =>
      fault.signals.some((name) => signal === name || new RegExp(`\`${name}\\b`).test(message));
    const fresh = newIn(design.ours(new Map([[fault.path, fault.text()]])), known);
    return { ...fault, isCaught: fresh.some((finding) => isOnLine(fault, finding) || names(finding)) };
  });
}
