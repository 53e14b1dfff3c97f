import { resolve } from 'node:path';
import { SourceError } from '../../source/diagnostics.js';
import { decodeText } from '../../source/encoding.js';
import { checkLimit } from '../../source/limits.js';
import type { Location } from '../../source/source.js';
import { CodeNames } from '../code.js';
import type { ExecPolicy } from '../permission.js';
import { Subprocess } from '../subprocess.js';
import type { Emitted } from '../template.js';
import { timeLimitError } from '../time-limit.js';
import { encodeFrame, FrameReader } from './frames.js';
import { serverProgram } from './server.js';

export interface PerlRequest {
  readonly operation: 'open' | 'run' | 'strict' | 'value' | 'defines' | 'call' | 'method' | 'words';
  readonly package: string;
  readonly fields: readonly string[];
  readonly policy: ExecPolicy;
  /** The directive. An error points here if Perl names no line of the code. */
  readonly at: Location;
  /** Gets what the code writes to its standard output. */
  readonly print: (text: string) => void;
  /** Gets what the code passes to `vprint`. */
  readonly emitted?: Emitted;
  /** Answers `vexpr`, `vports` and `directive`; it may make requests of its own. */
  readonly answer?: (question: string, fields: readonly string[], at: Location) => string[];
}

const commandNotFound = 127;

/** A running `perl`, which serves our requests and may ask questions back. `server.ts` describes the protocol. */
export class PerlProcess {
  readonly names = new CodeNames();
  private readonly process: Subprocess;
  private readonly frames = new FrameReader();
  /** The number of requests under way. */
  private depth = 0;
  private isAwaitingFrame = false;
  private hasReplied = false;

  constructor(
    cwd: string,
    at: Location,
    private readonly printError: (text: string) => void,
    private readonly noteRequired: (path: string) => void,
  ) {
    // With a fixed seed, a loop over a hash generates the same text on every run.
    const env = { PERL_HASH_SEED: '0', ...process.env };
    this.process = new Subprocess(['perl', '-e', serverProgram], cwd, at, env);
  }

  /** JavaScript's time limit can cut a request short without unwinding it, which leaves `isAwaitingFrame` set. */
  get isUsable(): boolean {
    return this.process.isAlive && !this.isAwaitingFrame;
  }

  close(): void {
    this.process.kill();
  }

  /** Runs an operation in Perl, and gives the values that it returns. */
  request(request: PerlRequest): string[] {
    const refusals: SourceError[] = [];
    const [outcome, ...values] = this.exchangeFrames(request, refusals);
    if (outcome === 'done') return values;
    const [place = '', message = ''] = values;
    throw refusals.findLast((error) => message === `${error.message}\n`) ?? this.failure(place, message, request.at);
  }

  /** Sends a request and answers Perl's questions until the last frame comes. Perl is killed if that fails midway. */
  private exchangeFrames(request: PerlRequest, refusals: SourceError[]): string[] {
    const depth = ++this.depth;
    const deadline = performance.now() + request.policy.seconds * 1000;
    try {
      this.process.send(encodeFrame([request.operation, request.package, request.policy.cwd, ...request.fields]));
      for (;;) {
        const frame = this.nextFrame(request, deadline);
        const [kind = '', place = '', ...fields] = frame;
        const locate = (): Location => this.names.find(place) ?? request.at;
        if (kind === 'vprint') {
          request.emitted?.add(fields.join(''), locate);
          continue;
        }
        if (kind === 'required') {
          for (const path of fields) this.noteRequired(resolve(request.policy.cwd, path));
          continue;
        }
        this.forwardOutput(request);
        if (kind === 'done' || kind === 'failed') return frame;
        const reply = this.reply(request, kind, fields, locate());
        if (reply instanceof SourceError) refusals.push(reply);
        if (!this.isUsable || this.depth !== depth)
          throw reply instanceof SourceError ? reply : perlStoppedError(request.at);
        this.process.send(
          encodeFrame(reply instanceof SourceError ? ['refusal', reply.message] : ['answer', ...reply]),
        );
      }
    } catch (error) {
      this.close();
      throw error;
    } finally {
      this.depth = depth - 1;
    }
  }

  private reply(request: PerlRequest, question: string, fields: string[], at: Location): string[] | SourceError {
    try {
      return (
        request.answer?.(question, fields, at) ?? new SourceError('script', at, `${question} needs a VP3 template`)
      );
    } catch (error) {
      if (error instanceof SourceError) return error;
      throw error;
    }
  }

  private nextFrame(request: PerlRequest, deadline: number): string[] {
    this.isAwaitingFrame = true;
    let frame = this.frames.next();
    for (; !frame; frame = this.frames.next()) {
      if (!this.process.isAlive) throw this.earlyExitError(request);
      if (!this.process.wait(deadline)) {
        this.forwardOutput(request);
        throw timeLimitError('Perl', request.policy.seconds, request.at);
      }
      this.frames.add(this.process.take('replies'));
      checkLimit('expansionSize', this.process.backlog + this.frames.size, request.at);
    }
    this.isAwaitingFrame = false;
    this.hasReplied = true;
    return frame;
  }

  private forwardOutput(request: PerlRequest): void {
    const output = decodeText(this.process.take('stdout'));
    const errors = decodeText(this.process.take('stderr'));
    if (output) request.print(output);
    if (errors) this.printError(this.names.translate(errors));
  }

  private earlyExitError(request: PerlRequest): SourceError {
    const { status } = this.process;
    if (status === commandNotFound && !this.hasReplied) {
      return new SourceError('script', request.at, 'this needs Perl, and no `perl` was found on the PATH');
    }
    this.forwardOutput(request);
    return new SourceError('script', request.at, `Perl exited with status ${status} before the code was finished`);
  }

  private failure(place: string, message: string, directive: Location): SourceError {
    const location = this.names.find(message) ?? this.names.find(place) ?? directive;
    const cause = message
      .replace(/ at vp-ts-code-\d+ line \d+(?:, <\S*> \w+ \d+)?(?:\.$)?/m, '')
      .replace(/^(?:Execution of|BEGIN (?:failed|not safe)).*$/gm, '')
      .replace(/VpTs::\w+::/g, '');
    const lines = this.names.translate(cause).split('\n');
    const text = lines.map((line) => line.trim()).filter(Boolean);
    const notes = location === directive ? [] : [{ message: 'run from here', location: directive }];
    return new SourceError('script', location, `Perl: ${text.join(' ')}`, notes);
  }
}

export function perlStoppedError(at: Location): SourceError {
  return new SourceError('script', at, 'Perl was stopped after an error in another template, and its state is lost');
}
