import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';

export type Token = IToken;

/** A keyword or an operator. */
export interface Spelling {
  readonly type: TokenType;
  /** The one string for all of its tokens, which takes no room and compares at once. */
  readonly image: string;
}

const keywords = new Map<string, Spelling>();
const operators = new Map<string, Spelling>();

/** A kind that no pattern matches: the lexer finds it by its text, or the parser by what follows it. */
function kind(name: string, label: string, table?: Map<string, Spelling>, words = ''): TokenType {
  const type = createToken({ name, label, pattern: Lexer.NA });
  // A key of an object is the very string that a literal in the code is.
  const images = Object.keys(Object.fromEntries(words.split(/\s+/).map((word) => [word, type])));
  for (const image of images) table?.set(image, { type, image });
  return type;
}

const word = (name: string, words: string): TokenType => kind(name, `\`${words.split(/\s/, 1)[0]}\``, keywords, words);
const sign = (name: string, words: string): TokenType => kind(name, `\`${words.split(/\s/, 1)[0]}\``, operators, words);
const mark = (name: string, pattern: string): TokenType => createToken({ name, pattern, label: `\`${pattern}\`` });

function matched(name: string, label: string, pattern: RegExp, group?: string): TokenType {
  return createToken({ name, label, pattern, line_breaks: false, ...(group && { group }) });
}

/** Words that play the same part in the grammar share a kind, which keeps the grammar small and quick to build. */
export const T = {
  Whitespace: matched('Whitespace', 'white space', /[ \t\n\r\f\v]+/, Lexer.SKIPPED),
  Comment: matched('Comment', 'a comment', /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/, 'comments'),
  Attribute: matched('Attribute', 'an attribute', /\(\*(?!\s*(?:\/\*[^*]*\*\/\s*)?\))[^]*?(?:\*\)|$)/, 'attributes'),
  Name: matched('Name', 'a name', /[A-Za-z_][\w$]*|\\[!-~]+/),
  SystemName: matched('SystemName', 'a system name', /\$[\w$]*/),
  Number: matched(
    'Number',
    'a number',
    /1'[bB][01](?=\?)|(?:\d[\d_]*[ \t]*)?'[sS]?(?:[dD]\s*(?:[\d_]+|[xXzZ?]_*)?|[bBoO]\s*[\dxXzZ?_]*|[hH]\s*[\da-fA-FxXzZ?_]*)|'[01xXzZ](?!\w)|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][-+]?\d[\d_]*)?(?:[munpf]?s\b|step\b)?/,
  ),
  String: matched('String', 'a string', /"[^"\\\n]*(?:\\[^][^"\\\n]*)*"/),
  Define: matched(
    'Define',
    '`define',
    // The list of formal arguments may run over several lines without a backslash.
    /`define[ \t](?:[ \t]*[\w$]+\((?:[^();]|\([^();]*\))*\))?(?:[^\n\\/"]+|\\[ \t]*\n|\/\/[^\n]*\\\n|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\[^])*"|\/(?!\/)|[\\"])*/,
  ),
  IgnoredDirective: matched(
    'IgnoredDirective',
    'a directive',
    /`pragma\s+protect\s+begin_protected[^]*?(?:end_protected|$)|`protected\b[^]*?(?:`endprotected|$)|`timescale(?![ \t\w/]*`)(?:\s*\/?\s*\d+\s*[munpf]?s\b)+|`(?:line|pragma)\b[^\n]*|`(?:default_nettype|unconnected_drive|default_decay_time|default_trireg_strength)\s+[\w.]+|`(?:resetall|(?:end)?celldefine|nounconnected_drive|end_keywords|delay_mode_(?:distributed|path|unit|zero)|(?:no)?suppress_faults|(?:en|dis)able_portfaults|(?:end)?protect|(?:no)?accelerate|systemverilog|verilog)\b/,
    Lexer.SKIPPED,
  ),
  Directive: matched('Directive', 'a directive', /`(?:[A-Za-z_][\w$]*|\\[!-~]+)/),
  Open: mark('Open', '('),
  Close: mark('Close', ')'),
  OpenBracket: mark('OpenBracket', '['),
  CloseBracket: mark('CloseBracket', ']'),
  OpenBrace: mark('OpenBrace', '{'),
  CloseBrace: mark('CloseBrace', '}'),
  Comma: mark('Comma', ','),
  Semicolon: mark('Semicolon', ';'),
  Operator: matched(
    'Operator',
    'an operator',
    /\.\*?|::?|<<<?=?|>>>?=?|<->|[=!]=[=?]?|&&&?|\|\||\*\*|\+[+:]|-[-:]|->>?|~[&|^]|\^~|'\{?|##?|[-+*/%&|^<>]=?|[=!~?@]/,
  ),
  Unknown: matched('Unknown', 'a stray character', /[\0-\uffff]/),

  Dot: sign('Dot', '.'),
  DotStar: sign('DotStar', '.*'),
  Colon: sign('Colon', ':'),
  IndexedColon: sign('IndexedColon', '+: -:'),
  Scope: sign('Scope', '::'),
  Equals: sign('Equals', '='),
  CompoundEquals: sign('CompoundEquals', '+= -= *= /= %= &= |= ^= <<= >>= <<<= >>>='),
  LessEquals: sign('LessEquals', '<='),
  Increment: sign('Increment', '++ --'),
  Prefix: sign('Prefix', '! ~ ~& ~|'),
  PrefixOrInfix: sign('PrefixOrInfix', '+ - & | ^ ~^ ^~'),
  Shift: sign('Shift', '<< >>'),
  Arrow: sign('Arrow', '-> ->>'),
  Star: sign('Star', '*'),
  Question: sign('Question', '?'),
  At: sign('At', '@'),
  Hash: sign('Hash', '# ##'),
  Apostrophe: sign('Apostrophe', "'"),
  OpenPattern: sign('OpenPattern', "'{"),

  Module: word('Module', 'module macromodule connectmodule program package primitive'),
  Interface: word('Interface', 'interface'),
  EndModule: word('EndModule', 'endmodule endconnectmodule endprogram endpackage endprimitive endinterface'),
  Direction: word('Direction', 'input output inout ref'),
  NetType: word('NetType', 'wire tri tri0 tri1 triand trior trireg uwire wand wor supply0 supply1 interconnect'),
  BuiltinType: word(
    'BuiltinType',
    'logic reg bit byte shortint int longint integer time real shortreal realtime string event chandle void untyped',
  ),
  Signing: word('Signing', 'signed unsigned'),
  Qualifier: word('Qualifier', 'var const static automatic rand randc vectored scalared virtual'),
  Parameter: word('Parameter', 'parameter localparam specparam genvar typedef'),
  Type: word('Type', 'type'),
  Enum: word('Enum', 'enum'),
  Struct: word('Struct', 'struct union'),
  Packed: word('Packed', 'packed'),
  Tagged: word('Tagged', 'tagged'),
  Strength: word('Strength', 'strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1 small medium large'),
  Gate: word(
    'Gate',
    `and nand nor xor xnor buf not bufif0 bufif1 notif0 notif1 nmos pmos rnmos rpmos cmos rcmos
     tran rtran tranif0 tranif1 rtranif0 rtranif1 pullup pulldown`,
  ),
  Or: word('Or', 'or'),
  Edge: word('Edge', 'posedge negedge edge'),
  Iff: word('Iff', 'iff'),
  Inside: word('Inside', 'inside matches'),
  With: word('With', 'with'),
  Assign: word('Assign', 'assign force alias defparam'),
  Process: word('Process', 'always always_comb always_ff always_latch initial final'),
  Begin: word('Begin', 'begin fork'),
  End: word('End', 'end join join_any join_none'),
  Generate: word('Generate', 'generate endgenerate'),
  Unique: word('Unique', 'unique unique0 priority'),
  If: word('If', 'if'),
  Else: word('Else', 'else'),
  Case: word('Case', 'case casex casez randcase'),
  EndCase: word('EndCase', 'endcase'),
  Default: word('Default', 'default'),
  For: word('For', 'for'),
  Foreach: word('Foreach', 'foreach'),
  While: word('While', 'while repeat'),
  Forever: word('Forever', 'forever'),
  Do: word('Do', 'do'),
  Wait: word('Wait', 'wait'),
  Jump: word('Jump', 'return break continue disable release deassign'),
  Function: word('Function', 'function task'),
  EndFunction: word('EndFunction', 'endfunction endtask'),
  Assertion: word('Assertion', 'assert assume cover restrict expect wait_order'),
  Import: word('Import', 'import'),
  Bind: word('Bind', 'bind'),
  Modport: word('Modport', 'modport'),
  Clocking: word('Clocking', 'clocking'),
  Region: word('Region', 'class covergroup property sequence specify table checker config randsequence'),
  PassedLine: word('PassedLine', 'extern export let timeunit timeprecision nettype'),
  Constraint: word('Constraint', 'constraint'),
  Builtin: word('Builtin', 'this super null new local'),
  Keyword: word(
    'Keyword',
    `accept_on before bins binsof context coverpoint cross dist endchecker endclass endclocking endconfig
     endgroup endproperty endsequence endspecify endtable eventually extends first_match forkjoin ifnone ignore_bins
     illegal_bins implements implies intersect nexttime noshowcancelled protected pulsestyle_ondetect
     pulsestyle_onevent pure reject_on s_always s_eventually s_nexttime s_until s_until_with showcancelled solve
     sync_accept_on sync_reject_on throughout until until_with wildcard within`,
  ),

  /** Stands for all the items of an include that has been parsed alone. */
  SharedInclude: kind('SharedInclude', 'an include'),

  // What a name turns out to be, once the parser has looked past it.
  TypeName: kind('TypeName', 'a type'),
  ModuleName: kind('ModuleName', 'a module'),
  Label: kind('Label', 'a label'),
  MacroItem: kind('MacroItem', 'a macro'),
  Infix: sign('Infix', '/ % ** < > >= == != === !== ==? !=? && &&& || <<< >>> <->'),
};

/** In the lexer's order of precedence. */
export const vocabulary: TokenType[] = Object.values(T);

/** What a token of the kind `Name` or `Operator` is in fact, if it has a kind of its own. */
export function spellingOf(type: TokenType, image: string): Spelling | undefined {
  return type === T.Name ? keywords.get(image) : type === T.Operator ? operators.get(image) : undefined;
}

const verilogKeywords = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable edge
   else end endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever
   fork function generate genvar highz0 highz1 if ifnone initial inout input integer join large localparam macromodule
   medium module nand negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown
   pullup rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed small specify
   specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg
   unsigned uwire vectored wait wand weak0 weak1 while wire wor xnor xor`.split(/\s+/),
);

/** A word that SystemVerilog reserves and Verilog does not, such as `do` or `bit`. */
export function isSystemVerilogKeyword(image: string): boolean {
  return keywords.has(image) && !verilogKeywords.has(image);
}

export function retag(token: Token, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx ?? 0;
}

export const endOf = (token: Token): number => token.startOffset + token.image.length;

export const opens = ({ tokenType }: Token): boolean =>
  tokenType === T.Open || tokenType === T.OpenBracket || tokenType === T.OpenBrace || tokenType === T.OpenPattern;

export const closes = ({ tokenType }: Token): boolean =>
  tokenType === T.Close || tokenType === T.CloseBracket || tokenType === T.CloseBrace;
