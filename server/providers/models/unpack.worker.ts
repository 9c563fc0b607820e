import { serveJobs } from '../../runtime/worker-child.ts';
import { unpack } from './unpack.ts';

export type UnpackJobs = { unpack: typeof unpack };

serveJobs((): UnpackJobs => ({ unpack }));
