/** Internal. From events, or a time for each stage, to one row for each journey. */
package prestoml.events;
