package prestoml.events;

import java.util.List;
import prestoml.columns.Table;

/**
 * A table with one row for each journey.
 *
 * @param notes what was read, and what was left out and why
 */
public record Journeys(Table table, List<String> notes) {}
