import type { Data } from "../../graph/problem.js";
import { inShape } from "../typed/nesting.js";
import { Channel, type Spawn } from "./channel.js";
import type { WorkerApi } from "./interfaces.js";
import {
  type GivenModel,
  type ScriptOptions,
  type WorkerOptions,
  definitionOf,
} from "./options.js";
import { poolOf } from "./pool.js";
import { KeptSession } from "./session.js";

export interface Platform {
  spawner(options: ScriptOptions): Spawn;
  cores(): number;
}

export function workerApi({ spawner, cores }: Platform): WorkerApi {
  const createPool: WorkerApi["createPool"] = ({ scriptUrl, ...options } = {}) =>
    poolOf({ cores: cores(), open: () => new Channel(spawner({ scriptUrl })) }, options);
  return {
    createPool,
    async solveInWorker(model: GivenModel, options?: WorkerOptions) {
      const pool = createPool({ size: 1, scriptUrl: options?.scriptUrl });
      return pool.solve(model as string, options).finally(() => void pool.close());
    },
    createSession(model: GivenModel, given: object = {}) {
      const options: WorkerOptions = given;
      const session = new KeptSession(spawner(options), model, {
        ...options,
        start: undefined,
        onProgress: undefined,
      });
      let first = { start: options.start };
      return {
        solve(changes: object = {}, own: object = {}) {
          const all = { ...first, onProgress: options.onProgress, ...own };
          first = { start: undefined };
          return inShape<never, WorkerOptions>(definitionOf(model), all, (flat) =>
            session.solve(changes as Data, flat),
          );
        },
        close: () => session.close(),
      };
    },
  };
}
