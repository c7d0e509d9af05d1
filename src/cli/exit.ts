export const EXIT = { other: 1, badInput: 2, noSuccess: 3 } as const;
