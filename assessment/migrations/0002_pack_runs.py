from collections.abc import Callable
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

from naijiu.keeping.packing import PackedField

FIELDS = {"runcontent": ["inputs", "outline"], "elementsheets": ["content"]}
OUTLINE = "The result, less the elements' calculation sheets."
ROWS_AT_ONCE = {"runcontent": 10, "elementsheets": 500}


def pack(apps: Any, schema_editor: Any) -> None:
    for name, fields in FIELDS.items():
        model, last = apps.get_model("assessment", name), -1
        rows = model.objects.using(schema_editor.connection.alias).order_by("pk")
        while batch := list(rows.filter(pk__gt=last)[: ROWS_AT_ONCE[name]]):
            for row in batch:
                for field in fields:
                    setattr(row, f"packed_{field}", getattr(row, field))
                row.save(update_fields=[f"packed_{field}" for field in fields])
            last = batch[-1].pk


def each_field(operation: Callable[[str, str], Any]) -> list[Any]:
    return [operation(name, field) for name, fields in FIELDS.items() for field in fields]


class Migration(migrations.Migration):
    dependencies = [("assessment", "0001_initial")]

    operations = [
        *each_field(lambda m, f: migrations.AddField(m, f"packed_{f}", PackedField(null=True))),
        migrations.RunPython(pack),
        *each_field(migrations.RemoveField),
        *each_field(lambda m, f: migrations.RenameField(m, f"packed_{f}", f)),
        migrations.AlterField("runcontent", "inputs", PackedField()),
        migrations.AlterField("runcontent", "outline", PackedField(help_text=OUTLINE)),
        migrations.AlterField("elementsheets", "content", PackedField()),
        migrations.AlterField(
            "elementsheets",
            "run",
            models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="sheets",
                to="assessment.run",
            ),
        ),
    ]
