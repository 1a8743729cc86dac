import { expect } from 'chai';

/** What the promise rejects with. */
export async function failureOf(promise) {
  try {
    await promise;
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure, and got none');
}

export async function expectFailure(promise, ...words) {
  const { message } = await failureOf(promise);
  for (const word of words) expect(message).to.contain(word);
}
