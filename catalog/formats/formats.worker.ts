import { limits, type Limits } from '../limits.js';
import { serving, type Outcome } from '../worker-pool.js';
import { TASKS } from './tasks.js';

const serve = serving(TASKS);

export default function (task: Parameters<typeof serve>[0]): Promise<Outcome> {
  Object.assign(limits, (task.request as { limits: Limits }).limits);
  return serve(task);
}
