import type { Files } from '../source/files.js';
import { groupBy } from '../source/search.js';
import type { Unit } from './unit.js';

/** A file is not written if it rests on one that is not. */
export function failDependants(units: Iterable<Unit>, files: Files): void {
  const all = new Set(units);
  for (const unit of all) for (const child of unit.dependencies.keys()) all.add(child);
  const failed = [...all].filter(({ hasFailed }) => hasFailed);
  const links =
    failed.length > 0
      ? [...all].flatMap((user) => Array.from(user.dependencies, ([child, location]) => ({ user, child, location })))
      : [];
  const linksTo = groupBy(links, ({ child }) => child);
  for (const child of failed) {
    for (const { user, location } of linksTo.get(child) ?? []) {
      if (user.hasFailed) continue;
      user.report({
        code: 'dependency',
        location,
        message: `this needs ${files.display(child.path)}, which has an error`,
      });
      failed.push(user);
    }
  }
}
