import { onTestFinished } from 'vitest';
import { Editor } from './lsp-client.mjs';
import { type FileTree, launcher, scratch } from './tools.js';

export const fullClient = {
  workspace: { applyEdit: true, workspaceEdit: { documentChanges: true } },
  textDocument: {
    hover: { contentFormat: ['markdown', 'plaintext'] },
    publishDiagnostics: { relatedInformation: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
  },
};

/** An editor with a running server, in a folder or on these files. By default the client has no optional capability. */
export async function startEditor(files: FileTree | string, { flags = [] as string[], capabilities = {} } = {}) {
  const cwd = typeof files === 'string' ? files : scratch(files);
  const editor = new Editor([process.execPath, launcher, '--lsp', ...flags], cwd);
  onTestFinished(async () => {
    editor.child.stdin.end();
    await editor.exited;
  });
  await editor.start(capabilities);
  return editor;
}

/** The same files with CRLF, in a folder with a space, and with a character outside the BMP before each line's code. */
export function awkward(files: Record<string, string>) {
  const textOf = (text: string) =>
    text.replace(/^(?=module )|(?<=^ {2})(?=[a-z])/gm, '/* 😀 */ ').replaceAll('\n', '\r\n');
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`my rtl/${name}`, textOf(text)]));
}

export const codesOf = (diagnostics: { code: string }[]) => diagnostics.map(({ code }) => code);
export const has = (code: string) => (diagnostics: { code: string }[]) => codesOf(diagnostics).includes(code);
export const isClean = (diagnostics: unknown[]) => diagnostics.length === 0;

export const lamp = `module lamp #(parameter W = 4) (input clk, input [W-1:0] level, output reg [W-1:0] glow);
  always @(posedge clk) glow <= level;
endmodule
`;

export const autoTop = `module top (/*AUTOARG*/);
  localparam W = 8;
  /*AUTOINPUT*/
  /*AUTOOUTPUT*/
  lamp #(.W(8)) u (/*AUTOINST*/);
endmodule
`;
