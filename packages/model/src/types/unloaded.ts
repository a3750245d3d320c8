// A preload's type makes `records` or `record` public. Without one, the compiler's message names the class that protects it.

export declare class PreloadItToUseRecords {
  protected readonly records: unknown
}

export declare class PreloadItToUseRecord {
  protected readonly record: unknown
}
