import * as d from 'deltaset';
import { itemsOf, keepItems, like, mapItems, node } from './definition.js';
import { asCache, groupsOf, stamp, stamps, token } from './summaries.js';

const lookupTable = ({ nodes, n }) => nodes.filter(({ kind }) => kind === 'cache').at(n % 3 ? -1 : 0);
const foreignKey = (item) => (item.v === 5 ? null : (item.v + item.id) % 12);
const owner = (item) => foreignKey(item) ?? 'no one';
const pair = (left, right) => token('pair', stamp(left), stamp(right));
const family = (left, rights) => token('family', stamp(left), stamps([...rights], false));

const joinDefinition = (join, keepsUnmatched) => (context) => {
  const right = lookupTable(context);
  return like(context.a, [join(right.stream, foreignKey, pair)], (pairs) => {
    const matches = new Map(right.expected());
    return mapItems((x) => pair(x, matches.get(foreignKey(x))))(
      keepItems((x) => keepsUnmatched || matches.has(foreignKey(x)))(pairs),
    );
  });
};

const joinManyDefinition = (join, keepsLeft, keepsRight) => (context) => {
  const left = lookupTable(context);
  return node('cache', left.stream.pipe(join(context.a.stream, owner, family)), () => {
    const [lefts, rights] = [new Map(left.expected()), groupsOf(context.a.expected(), owner)];
    return [...new Set([...lefts.keys(), ...rights.keys()])]
      .filter((key) => (keepsLeft || rights.has(key)) && (keepsRight || lefts.has(key)))
      .map((key) => [key, family(lefts.get(key), rights.get(key) ?? [])]);
  });
};

export const joinDefinitions = {
  innerJoin: joinDefinition(d.innerJoin, false),
  leftJoin: joinDefinition(d.leftJoin, true),
  rightJoin(context) {
    const left = lookupTable(context);
    const operator = (right) => left.stream.pipe(d.rightJoin(right, foreignKey, pair));
    return like(context.a, [operator], (pairs) => {
      const matches = new Map(left.expected());
      return mapItems((x) => pair(matches.get(foreignKey(x)), x))(pairs);
    });
  },
  fullJoin(context) {
    const [left, right] = [context.a, lookupTable(context)].map(asCache);
    const name = (side, key) => `${side}:${JSON.stringify(key)}`;
    return node('cache', left.stream.pipe(d.fullJoin(right.stream, foreignKey, pair)), () => {
      const [matches, referred] = [new Map(right.expected()), new Set(itemsOf(left).map(foreignKey))];
      return [
        ...left.expected().map(([key, x]) => [name('left', key), pair(x, matches.get(foreignKey(x)))]),
        ...right
          .expected()
          .filter(([key]) => !referred.has(key))
          .map(([key, x]) => [name('right', key), pair(undefined, x)]),
      ];
    });
  },
  innerJoinMany: joinManyDefinition(d.innerJoinMany, false, false),
  leftJoinMany: joinManyDefinition(d.leftJoinMany, true, false),
  rightJoinMany: joinManyDefinition(d.rightJoinMany, false, true),
  fullJoinMany: joinManyDefinition(d.fullJoinMany, true, true),
};
