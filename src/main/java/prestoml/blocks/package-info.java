/**
 * Internal. Rows as primitive blocks: packing, counting, measuring and dealing them into folds.
 * Nothing here knows where the blocks live, or what is summed over them.
 */
package prestoml.blocks;
