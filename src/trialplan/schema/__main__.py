"""Write the shipped schema, the reference and the table of combinations again, in a checkout."""

from trialplan.files import write_text
from trialplan.resources import ROOT, SCHEMA
from trialplan.schema.combinations import combinations
from trialplan.schema.for_editors import json_schema
from trialplan.schema.reference import reference

write_text(SCHEMA, json_schema())
write_text(ROOT / "docs" / "reference.md", reference())
write_text(ROOT / "docs" / "combinations.md", combinations())
