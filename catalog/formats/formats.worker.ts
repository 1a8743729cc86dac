import { serving } from '../worker-pool.js';
import { TASKS } from './tasks.js';

export default serving(TASKS);
