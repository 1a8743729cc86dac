/** Turns the failure of a call into an error that names the cluster and the cause. */
import { status, type ServiceError } from '@grpc/grpc-js';
import { SkepError } from '../../../../catalog/errors.js';
import { RAISED_ERROR_MARK } from '../../../sql/emit/sql.js';
import { exceptionClassesOf } from './messages.js';

const OF_VALUES =
  /\b(Spark(Runtime|Upgrade|ArrayIndexOutOfBounds)|\w*(Arithmetic|IllegalArgument|NumberFormat|DateTime|PatternSyntax)\w*)Exception\b/;
const LOST = [status.UNAVAILABLE, status.DEADLINE_EXCEEDED, status.CANCELLED];

/** Whether the connection failed, and not just the statement. */
export const isLost = ({ code, details }: ServiceError): boolean =>
  LOST.includes(code) || (code === status.INTERNAL && details.includes('RST_STREAM'));

/** Without Java's stack, and without the plan that Spark appends. */
const causeIn = (details: string): string =>
  details
    .trim()
    .split(/;?\n/)[0]
    .replace(/^Job aborted due to stage failure: .*?executor \w+\): /, '')
    .replace(/;? line \d+ pos \d+$|\. Resolution note: *$/, '');

export function sparkError(failure: ServiceError, authority: string): SkepError {
  const { code, details, metadata } = failure;
  const error = (kind: SkepError['kind'], message: string): SkepError =>
    new SkepError(kind, message, undefined, { cause: failure });
  const cause = causeIn(details) || status[code];
  if (isLost(failure)) return error('cluster', `Cannot reach Spark at ${authority}: ${cause}`);
  if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED)
    return error('cluster', `Spark at ${authority} refused the login: ${cause}`);
  if (cause.includes(RAISED_ERROR_MARK))
    return error('badValue', cause.slice(cause.indexOf(RAISED_ERROR_MARK) + RAISED_ERROR_MARK.length));
  if (cause.includes('[PATH_NOT_FOUND]'))
    return error('cluster', `Spark at ${authority} must see Skep's files under the same paths: ${cause}`);
  const classes = metadata
    .get('grpc-status-details-bin')
    .map((bytes) => exceptionClassesOf(bytes as Buffer))
    .join();
  // Spark has then run nothing, so another engine still may.
  if (classes.includes('AnalysisException'))
    return error('unsupported', `Spark at ${authority} cannot run this statement: ${cause}`);
  return error(
    OF_VALUES.test(`${classes} ${cause}`) ? 'badValue' : 'cluster',
    `Spark at ${authority} failed: ${cause}`,
  );
}
