// What the bundles hold in place of Chevrotain: its engine for rules, as far as our parser uses it.
// Chevrotain itself checks and analyzes the grammar, in scripts/grammar.ts, and runs it in the tests.

let typeCount = 0;

export function createToken({ name, categories = [] }) {
  return { name, CATEGORIES: categories, tokenTypeIdx: ++typeCount };
}

export const EOF = createToken({ name: "EOF" });

/** As in Chevrotain, the key of a choice is its rule, its kind and its number within that rule. */
const [OR, OPTION, MANY, , MANY_SEP, AT_LEAST_ONE_SEP] = [1, 2, 3, 4, 5, 6].map(
  (kind) => kind << 8,
);
const [FIRST_RULE, NEXT_RULE] = [256 << 12, 1 << 12];

export class EmbeddedActionsParser {
  RECORDING_PHASE = false;
  #messages;
  #nextRule = FIRST_RULE;
  #rule = 0;

  constructor(_types, { errorMessageProvider }) {
    this.#messages = errorMessageProvider;
  }

  reset() {}

  RULE(_name, body) {
    const rule = this.#nextRule;
    this.#nextRule += NEXT_RULE;
    return (...given) => {
      const outer = this.#rule;
      this.#rule = rule;
      try {
        return body(...given);
      } finally {
        this.#rule = outer;
      }
    };
  }

  ACTION(action) {
    return action();
  }

  consume(_number, expected) {
    const actual = this.LA();
    const { tokenType } = actual;
    if (tokenType !== expected && !tokenType.CATEGORIES.includes(expected))
      this.#messages.buildMismatchTokenMessage({ expected, actual });
    this.consumeToken();
    return actual;
  }

  subrule(_number, rule, options) {
    return options?.ARGS ? rule(...options.ARGS) : rule();
  }

  or(number, choice) {
    const taken = this.#choose(OR | number);
    if (taken === undefined) this.raiseNoAltException(number, choice.ERR_MSG);
    return (choice.DEF ?? choice)[taken].ALT();
  }

  option(number, part) {
    return this.#enters(OPTION | number, part) ? (part.DEF ?? part)() : undefined;
  }

  many(number, part) {
    for (let before = -1; before < this.exportLexerState() && this.#enters(MANY | number, part);) {
      before = this.exportLexerState();
      (part.DEF ?? part)();
    }
  }

  MANY_SEP(list) {
    if (this.#choose(MANY_SEP)) this.#separated(list);
  }

  AT_LEAST_ONE_SEP(list) {
    if (!this.#choose(AT_LEAST_ONE_SEP)) this.raiseEarlyExitException(0, 0, list.ERR_MSG);
    this.#separated(list);
  }

  #separated({ SEP, DEF }) {
    for (DEF(); this.LA().tokenType === SEP; DEF()) this.consumeToken();
  }

  #enters(key, { GATE }) {
    return (!GATE || GATE()) && this.#choose(key);
  }

  #choose(key) {
    return this.getLaFuncFromCache(this.#rule | key)();
  }
}

for (const [number, suffix] of ["", "1", "2", "3", "4"].entries()) {
  Object.assign(EmbeddedActionsParser.prototype, {
    [`CONSUME${suffix}`](type) {
      return this.consume(number, type);
    },
    [`SUBRULE${suffix}`](rule, options) {
      return this.subrule(number, rule, options);
    },
    [`OR${suffix}`](choice) {
      return this.or(number, choice);
    },
    [`OPTION${suffix}`](part) {
      return this.option(number, part);
    },
    [`MANY${suffix}`](part) {
      return this.many(number, part);
    },
  });
}
