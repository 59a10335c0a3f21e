import { errorCode } from '../errors.js';
import { EXIT } from './command.js';

/** For commands that only print: a reader that has seen enough, such as `head`, is no error. */
export async function untilPipeCloses(print: () => Promise<number>): Promise<number> {
  try {
    return await print();
  } catch (error) {
    if (error instanceof Error && errorCode(error.cause) === 'EPIPE') return EXIT.success;
    throw error;
  }
}
