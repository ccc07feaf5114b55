// The entry point in a page or a web worker.

import { webPlatform } from './web/platform.js';
import { threads } from './web/threads.js';
import { usePlatform } from './platform.js';

usePlatform({ ...webPlatform, threads });

export * from './api.js';
