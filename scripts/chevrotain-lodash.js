// As much of lodash as the bundled part of Chevrotain uses, on the arrays and plain objects that it passes.
export const { isArray } = Array;
export const isObject = (value) => Object(value) === value;
export const isString = (value) => typeof value === "string";
export const isRegExp = (value) => value instanceof RegExp;
export const isUndefined = (value) => value === undefined;
export const has = (object, key) => isObject(object) && Object.hasOwn(object, key);
export const values = (items) => Object.values(items ?? {});
export const isEmpty = (items) => values(items).length === 0;
export const clone = (items) => (isArray(items) ? [...items] : { ...items });
export const assign = Object.assign;
export const pickBy = (object, test) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => test(value)));
export const forEach = (items, visit) =>
  isArray(items)
    ? items.forEach(visit)
    : Object.entries(items ?? {}).forEach(([key, value]) => visit(value, key));
export const map = (items, change) => values(items).map(change);
export const reduce = (items, step, start) => values(items).reduce(step, start);
export const every = (items, test) => values(items).every(test);
export const some = (items, test) => values(items).some(test);
export const includes = (items, item) => values(items).includes(item);
export const flatten = (items) => items.flat();
export const compact = (items) => items.filter(Boolean);
export const uniq = (items) => [...new Set(items)];
export const difference = (items, others) => items.filter((item) => !others.includes(item));
