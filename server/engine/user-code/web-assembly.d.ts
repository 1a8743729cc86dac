// TypeScript declares WebAssembly only along with the DOM.
declare namespace WebAssembly {
  class Memory {
    constructor(pages: { initial: number; maximum: number });
    grow(pages: number): number;
  }
}
