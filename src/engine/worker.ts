import { parentPort, workerData } from 'node:worker_threads';
import { DqcError, messageOf } from '../errors.js';
import { Binder } from '../plan/binder.js';
import { type ChunkProcessor, chunkProcessor } from './chunk-processor.js';
import { buffersOf, type FlowJob, type Reply, type Request } from './messages.js';

const job: FlowJob = workerData;
const fail = (_index: number, _at: unknown, message: string): never => {
  throw new DqcError(message);
};
// The main thread has reported the warnings.
const binder = new Binder(job.folder, fail, () => {}, job.versions);
let processChunk: ChunkProcessor | undefined;

function answer(chunk: unknown): Reply {
  try {
    processChunk ??= chunkProcessor(job.tree, job.setup, binder.bindAll(job.tree.next, job.columns), binder);
    return { result: processChunk(chunk) };
  } catch (error) {
    return { error: messageOf(error), isUsersFault: error instanceof DqcError };
  }
}

parentPort?.on('message', (request: Request) => {
  if (request === 'close') {
    binder.close();
    parentPort?.close();
    return;
  }
  const reply = answer(request.chunk);
  parentPort?.postMessage(reply, 'result' in reply ? reply.result.steps.flatMap(({ piece }) => buffersOf(piece)) : []);
});
