import {
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { Diagnostic } from '../driver/result.js';
import { actionKinds, commands } from '../query/editor/requests.js';
import { applyEdits } from '../source/edits.js';
import { isError } from '../source/failures.js';
import type { WorkspaceFile } from '../workspace/workspace-file.js';
import type { Buffers } from './buffers.js';
import { findingsOf, isPending, placedMessage, spanOf } from './diagnostics.js';
import { quickFixesFor } from './quick-fixes.js';
import type { FileRun } from './session.js';
import { editsTo, type FileEdits } from './text-edits.js';

/** Applies the edit that is its argument, for a client that takes only commands as code actions. */
export const applyCommand = 'vp-ts.server.apply';

/** Past this many findings in a selection, the others get no quick fix. */
const mostFixed = 20;

/** What a command would change, and why it leaves some files as they are. */
export interface Rewrite {
  readonly files: readonly FileEdits[];
  readonly problems: readonly string[];
}

function expandFiles(files: readonly WorkspaceFile[], { run, buffers }: FileRun): Rewrite {
  const wanted = new Set(files.filter(({ template }) => !template));
  run.snapshot.expand(wanted);
  run.snapshot.reportExpansion(wanted);
  const errors = [...wanted].some(({ hasFailed }) => hasFailed) ? run.findings.toDiagnostics() : [];
  return {
    files: [...wanted].filter(isPending).map((file) => editsTo(file, file.result ?? file.original, buffers)),
    problems: errors.filter(({ severity }) => severity === 'error').map(placedMessage),
  };
}

function trim({ file, run, project, buffers }: FileRun): Rewrite {
  const rewrite = (trimmed: WorkspaceFile): Rewrite => ({
    files: isPending(trimmed) ? [editsTo(trimmed, trimmed.result ?? trimmed.original, buffers)] : [],
    problems: trimmed
      .findings()
      .filter(isError)
      .map(({ message }) => message),
  });
  return project.trim(file, run, rewrite) ?? { files: [], problems: [] };
}

/** A template is never replaced by what it builds. */
const inPlace =
  (rewrite: (context: FileRun) => Rewrite) =>
  (context: FileRun): Rewrite =>
    context.file.template ? { files: [], problems: ['a template is built, and never rewritten'] } : rewrite(context);

export const rewrites: Readonly<Record<keyof typeof commands, (context: FileRun) => Rewrite>> = {
  expand: inPlace((context) => expandFiles([context.file], context)),
  trim: inPlace(trim),
  expandAll: (context) => expandFiles([...context.run.snapshot.targets], context),
};

const titles = { expand: 'Expand this file', trim: 'Trim this file', expandAll: 'Expand all pending files' };

/** Offers the code actions in the form that one client understands. */
export class CodeActions {
  constructor(
    private readonly client: ClientCapabilities,
    private readonly buffers: Buffers,
  ) {}

  /** With versions where the client takes them, so that it refuses an edit to text that has changed since. */
  workspaceEdit(files: readonly FileEdits[]): WorkspaceEdit {
    const { buffers } = this;
    if (!this.client.workspace?.workspaceEdit?.documentChanges)
      return { changes: Object.fromEntries(files.map(({ path, edits }) => [buffers.uriOf(path), edits])) };
    const documentChanges = files.map(({ path, edits }) => ({
      textDocument: { uri: buffers.uriOf(path), version: buffers.at(path)?.document.version ?? null },
      edits,
    }));
    return { documentChanges };
  }

  offer(
    { textDocument, range, context: { only, diagnostics } }: CodeActionParams,
    context: FileRun,
  ): (CodeAction | Command)[] {
    const { file, run, buffers } = context;
    const isWanted = (kind: string): boolean =>
      !only?.length || only.some((each) => each === '' || kind === each || kind.startsWith(`${each}.`));
    const [start, end] = [buffers.offsetOf(file.original, range.start), buffers.offsetOf(file.original, range.end)];
    const isHere = (finding: Diagnostic): boolean => {
      const span = finding.file === run.files.display(file.path) ? spanOf(finding, run) : undefined;
      return span !== undefined && span.start <= end && start <= span.end;
    };
    const findings = isWanted(CodeActionKind.QuickFix) ? findingsOf(context).filter(isHere).slice(0, mostFixed) : [];
    const fixes = findings.flatMap((finding) =>
      quickFixesFor(finding, context).map(({ title, edits }): CodeAction => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: diagnostics.filter(
          ({ code, message }) => code === finding.code && String(message).startsWith(finding.message),
        ),
        edit: this.workspaceEdit([editsTo(file, applyEdits(file.original, edits), buffers)]),
      })),
    );
    const edited = (name: keyof typeof commands, kind: string, title = titles[name]): CodeAction[] => {
      const { files } = isWanted(kind) ? rewrites[name](context) : { files: [] };
      return files.length > 0 ? [{ title, kind, edit: this.workspaceEdit(files) }] : [];
    };
    // Editors hide source actions from the light bulb, so a stale directive offers the expansion as a quick fix.
    const isOnPending = findings.some(({ code }) => code === 'pending');
    const title = titles.expandAll;
    const later = {
      title,
      kind: actionKinds.expandAll,
      command: { title, command: commands.expandAll, arguments: [textDocument.uri] },
    };
    return [
      ...(isOnPending ? edited('expand', CodeActionKind.QuickFix, 'Update the generated text') : []),
      ...fixes,
      ...edited('expand', actionKinds.expand),
      ...edited('trim', actionKinds.trim),
      // To find all pending files is a whole run, which is too much for each move of the cursor.
      ...(only?.includes(later.kind) ? edited('expandAll', later.kind) : isWanted(later.kind) ? [later] : []),
    ].map((action) => this.forClient(action));
  }

  /** A client without code action literals gets a command. That keeps the edit, which one without `applyEdit` needs. */
  private forClient(action: CodeAction): CodeAction | Command {
    if (this.client.textDocument?.codeAction?.codeActionLiteralSupport) return action;
    const { title, kind, edit, command = { command: applyCommand, arguments: [edit] } } = action;
    const asCommand: Command = { ...command, title };
    return Object.assign(asCommand, { kind, edit });
  }
}
