/** What the page must know of a type, from its name. */
import type { Column } from './api/shapes.js';

export const isNumeric = ({ type }: Column): boolean => /^((tiny|small|big)?int|float|double|decimal)\b/.test(type);

export const isDatetime = ({ type }: Column): boolean => /^(date|timestamp)/.test(type);
