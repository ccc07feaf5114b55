// The script of a web worker.

import type { JobRequest } from '../jobs/job.js';
import { serve } from '../jobs/serve.js';
import { usePlatform } from '../platform.js';
import { webPlatform } from './platform.js';

usePlatform(webPlatform);

self.onmessage = (event: MessageEvent<JobRequest>) => {
  void serve(event.data, (reply, transfer = []) => self.postMessage(reply, { transfer }));
};
