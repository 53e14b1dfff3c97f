import { createHash } from 'node:crypto';
import type { Environment, Scope } from '../../design/evaluation/scope.js';
import type { Lookup } from '../../design/library/library.js';
import { ModuleInterface } from '../../design/netlist/module-interface.js';
import type { Design } from '../design.js';
import { type ModuleSummary, summarize, summarizeFileScope } from './module-summary.js';
import type { Question } from './read-log.js';

export const hashOf = (data: string | Buffer): string => createHash('sha256').update(data).digest('base64');

interface Digest extends Pick<ModuleSummary, 'packages'> {
  readonly hash: string;
}

/** Trees and macro tables never change, so each is hashed once for all snapshots. */
const digests = new WeakMap<object, Digest>();

function digestOf(subject: object, describe: () => ModuleSummary): Digest {
  let digest = digests.get(subject);
  if (!digest) {
    const { text, packages } = describe();
    digests.set(subject, (digest = { hash: hashOf(text), packages }));
  }
  return digest;
}

/** A hash of a definition or a file's scope, with all the packages and outer scopes that it can reach. */
function fingerprintOf(module: ModuleInterface | undefined, outer: Scope | undefined): string {
  const hashes: string[] = [];
  const seen = new Set<Scope>();
  const visit = ({ hash, packages }: Digest, environment: Environment): void => {
    hashes.push(hash);
    for (const name of packages) {
      const scope = environment.findPackage(name);
      hashes.push(String(scope !== undefined));
      if (!scope || seen.has(scope)) continue;
      seen.add(scope);
      const definition = scope.environment.tree.definitions.findLast((each) => each.name === name);
      if (definition) visitDefinition(new ModuleInterface(definition, scope.environment));
    }
  };
  const visitScopes = (first: Scope | undefined): void => {
    for (let scope = first; scope && !seen.has(scope); scope = scope.parent) {
      seen.add(scope);
      const { environment } = scope;
      visit(
        digestOf(environment.tree, () => summarizeFileScope(environment.tree)),
        environment,
      );
    }
  };
  const visitDefinition = (each: ModuleInterface): void => {
    visit(
      digestOf(each.definition, () => summarize(each)),
      each.environment,
    );
    visitScopes(each.environment.outer);
  };
  if (module) visitDefinition(module);
  visitScopes(outer);
  return hashes.length > 1 ? hashOf(hashes.join()) : hashes.join();
}

/** Answers each question with a string, which stays the same for as long as the fact behind it does. */
export class Answers {
  private readonly fingerprints = new Map<ModuleInterface | Scope | undefined, string>();

  constructor(private readonly design: Design) {}

  to(question: Question): string {
    if (question.viewpoint) return this.toLookup(question);
    const { files, catalog, inheritance } = this.design;
    const { path, name = '' } = question;
    switch (question.kind) {
      case 'text':
        files.read(path);
        return String(files.versionOf(path));
      case 'bytes':
        files.need(path);
        return files.isFile(path) ? hashOf(files.system.read(path)) : '';
      case 'exists':
        return files.isFile(path) ? 'file' : files.system.stat(path) ? 'directory' : '';
      case 'listing':
        return files.system.list(path).sort().join('/');
      case 'above':
        return files.findAbove(name, path) ?? '';
      case 'builder':
        return catalog.builderOf(path)?.path ?? '';
      case 'definitions': {
        const file = catalog.named(path);
        return JSON.stringify([file.path, [...file.names()], [...file.names((word) => word.endsWith('module'))]]);
      }
      case 'macros': {
        const { macrosAtStart: macros } = inheritance.macrosFor(path);
        return macros ? digestOf(macros, () => ({ text: JSON.stringify([...macros]), packages: [] })).hash : '';
      }
      case 'scope':
        return this.fingerprint(inheritance.scopeBefore(path));
      case 'macro':
        return JSON.stringify(inheritance.macrosFor(path).findMacro?.(name) ?? '');
      case 'defined':
        return String(inheritance.isDefinedElsewhere(name, path));
    }
  }

  private toLookup({ kind, viewpoint, path, name }: Lookup): string {
    const { library, catalog } = this.design;
    const resolver = library.resolver(viewpoint);
    switch (kind) {
      case 'module': {
        const { files, areInputs } = resolver.candidatesFor(name);
        return JSON.stringify([files.map((file) => file.path), areInputs]);
      }
      case 'package':
        return resolver.locatePackage(name, catalog.at(path))?.path ?? '';
      case 'summary':
        return this.fingerprint(resolver.interfaceIn(catalog.at(path), name));
      case 'suggestion':
        return resolver.describeSearch(name);
    }
  }

  private fingerprint(subject: ModuleInterface | Scope | undefined): string {
    let known = this.fingerprints.get(subject);
    known ??=
      subject instanceof ModuleInterface ? fingerprintOf(subject, undefined) : fingerprintOf(undefined, subject);
    this.fingerprints.set(subject, known);
    return known;
  }
}
