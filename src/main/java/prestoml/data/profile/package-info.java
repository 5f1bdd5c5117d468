/** Internal. What a table's cells hold, found in one pass. */
package prestoml.data.profile;
