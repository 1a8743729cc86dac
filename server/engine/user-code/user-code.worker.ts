import { serving } from '../../../catalog/worker-pool.js';
import { TASKS } from './tasks.js';

export default serving(TASKS);
