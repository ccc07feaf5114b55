// The entry point in Node.

import { nodePlatform } from './node/platform.js';
import { threads } from './node/threads.js';
import { usePlatform } from './platform.js';

usePlatform({ ...nodePlatform, threads });

export * from './api.js';
