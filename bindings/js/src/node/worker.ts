// The script of a worker thread.

import { parentPort } from 'node:worker_threads';

import type { JobRequest } from '../jobs/job.js';
import { serve } from '../jobs/serve.js';
import { usePlatform } from '../platform.js';
import { nodePlatform } from './platform.js';

usePlatform(nodePlatform);

parentPort?.on('message', (request: JobRequest) => {
  void serve(request, (reply, transfer) => parentPort?.postMessage(reply, transfer));
});
