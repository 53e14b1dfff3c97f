/** Writes one parent module in each notation, so that a test states its design once. */

export const notations = ['auto', 'macro', 'template'] as const;
export type Notation = (typeof notations)[number];

export interface Instance {
  module: string;
  name: string;
  parameters: Record<string, string | number>;
  pins: Record<string, string>;
}

/** Stands where a notation declares its nets. */
export const nets = Symbol('nets');

export interface Parent {
  imports?: string;
  parameters?: string;
  /** The ports that are written by hand. */
  ports?: string;
  /** If `nets` is not among these lines, it comes first. */
  body: (string | Instance | typeof nets)[];
}

export function instance(module: string, name: string, parameters = {}, pins = {}): Instance {
  return { module, name, parameters, pins };
}

const isName = (text: string) => /^\w+$/.test(text);

const styles = {
  auto: {
    ports: '/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n/*AUTOINOUT*/',
    nets: '/*AUTOWIRE*/',
    instance({ module, name, parameters, pins }: Instance) {
      const entries = Object.entries(pins).map(([port, net]) => `.${port} (${net}${isName(net) ? '[][]' : ''}),\n`);
      const overrides = Object.entries(parameters).map(([parameter, value]) => `.${parameter}(${value})`);
      const list = overrides.length > 0 ? `#(${overrides.join(', ')}) ` : '';
      return `/* ${module} AUTO_TEMPLATE (\n${entries.join('')}); */\n${module} ${list}${name} (/*AUTOINST*/);`;
    },
  },
  macro: {
    ports: '/**AUTOINTERFACE**/',
    nets: '/**AUTONET**/',
    instance: ({ module, name, parameters, pins }: Instance) =>
      [
        `/**INST ${module} ${name}`,
        ...Object.entries(parameters).map(([parameter, value]) => `parameter ${parameter} ${value}`),
        ...Object.entries(pins).map(([port, net]) => `.${port}(${net})`),
        '**/',
      ].join('\n'),
  },
  template: {
    ports: '@Ports;',
    nets: '@Wires; @Regs;',
    instance: ({ module, name, parameters, pins }: Instance) =>
      [
        `@Instance ${module} ${name}`,
        ...Object.entries(parameters).map(([parameter, value]) => `-param ${parameter} "${value}"`),
        ...Object.entries(pins).map(([port, net]) => `-connect ${port} "${net.replace(/[$[]/g, '\\$&')}"`),
      ].join(' ') + ';',
  },
};

export const fileOf = (name: string, notation: Notation) => `${name}.${notation === 'template' ? 'sv.vp' : 'sv'}`;

/** `emacsValues` sets `verilog-auto-inst-param-value`, which is how Emacs's users get their overrides into ranges. */
export function parentText(name: string, parent: Parent, notation: Notation, emacsValues = true) {
  const { imports, parameters, ports, body } = parent;
  const style = styles[notation];
  const opening = [name, imports && `import ${imports};`, parameters && `#(${parameters})`].filter(Boolean).join(' ');
  const header =
    notation === 'template' && !ports
      ? `@Module -v2k ${imports ? `-import ${imports} ` : ''}${name} ${parameters ? `#(${parameters})` : ''};`
      : `module ${opening} (\n${ports ? `${ports},\n` : ''}${style.ports}\n);`;
  const lines = (body.includes(nets) ? body : [nets, ...body]).map((line) =>
    line === nets ? style.nets : typeof line === 'string' ? line : style.instance(line as Instance),
  );
  const settings = ['// Local Variables:', '// verilog-auto-inst-param-value: t', '// End:'];
  return [header, ...lines, 'endmodule', ...(notation === 'auto' && emacsValues ? settings : []), ''].join('\n');
}
