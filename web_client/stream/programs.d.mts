/** WebAssembly in base 64. `plain` is for browsers without SIMD, such as Safari before 16.4. */
export interface Program {
  simd: string;
  plain: string;
}

export const DECODING: Program;
export const SURFACES: Program;
export const GRAY_CODES: Program;
