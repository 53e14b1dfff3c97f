import { byCharacterCode } from '../../source/search.js';

/** A list of MD5 sums: the old one, with the sums of these files in place of those that it had. */
export function manifestText(old: string, sums: ReadonlyMap<string, string>): string {
  const entries = new Map(
    Array.from(old.matchAll(/^([\da-f]{32}) +(.+)$/gm), ([, sum = '', path = '']) => [path, sum]),
  );
  for (const [path, sum] of sums) entries.set(path, sum);
  return [...entries]
    .filter(([path]) => !/\/(?:third_party|vivado_ip)|\n/.test(path))
    .sort(([a], [b]) => byCharacterCode(a, b))
    .map(([path, sum]) => `${sum}  ${path}\n`)
    .join('');
}
