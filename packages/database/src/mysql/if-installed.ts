type Mysql2 = typeof import('mysql2')

/**
 * A value that only MySQL gives. A program without mysql2 cannot meet it, so its `switch` or record over the other
 * values stays complete. A module that is missing has the type `any`, whose keys are all strings.
 */
export type IfMysql<Value> = string extends keyof Mysql2 ? never : Value
