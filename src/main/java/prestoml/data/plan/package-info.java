/** Internal. Decides what each column becomes. */
package prestoml.data.plan;
