import { parentPort, workerData } from 'node:worker_threads';
import { DqcError, messageOf } from '../errors.js';
import { Binder } from '../plan/binder.js';
import { chunkProcessor, type Task } from './chunk-processor.js';
import type { FlowJob, Notice, Reply, Request } from './messages.js';

const job: FlowJob = workerData;
const fail = (_index: number, _at: unknown, message: string): never => {
  throw new DqcError(message);
};
// The main thread has reported the warnings.
const binder = new Binder(job.folder, fail, () => {}, job.versions);

function serve(): void {
  const processChunk = chunkProcessor(job.tree, job.setup, binder.bindAll(job.tree.next, job.columns), binder);
  const answer = (task: Task): Reply => {
    try {
      return { result: processChunk(task) };
    } catch (error) {
      return { error: messageOf(error), isUsersFault: error instanceof DqcError };
    }
  };
  parentPort?.on('message', (request: Request) => {
    if (request === 'close') stop();
    else parentPort?.postMessage(answer(request));
  });
  parentPort?.postMessage('ready' satisfies Notice);
}

function stop(): void {
  binder.close();
  parentPort?.close();
}

try {
  serve();
} catch (error) {
  // Such as a version that newer builds have removed since the run began. The threads that have it open carry on.
  if (!(error instanceof DqcError)) throw error;
  stop();
}
