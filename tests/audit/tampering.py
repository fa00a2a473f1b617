"""Editing a result as a forger would."""

import io
import json
import zipfile

from trialplan.files import sha256


def total_plus_two(folder, form="{}"):
    total = json.loads((folder / "design.json").read_bytes())["sample_size"]["total"]
    return form.format(total), form.format(total + 2)


def change_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_bytes())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def edit(folder, name, old, new, rehash=True):
    path = folder / name
    if name.endswith(".docx"):
        with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as original, zipfile.ZipFile(path, "w") as copy:
            for part in original.namelist():
                content = original.read(part)
                copy.writestr(
                    part, content.replace(old.encode(), new.encode(), 1) if part == "word/document.xml" else content
                )
    else:
        assert old.encode() in path.read_bytes()
        path.write_bytes(path.read_bytes().replace(old.encode(), new.encode(), 1))
    if rehash:
        change_manifest(folder, lambda manifest: manifest["outputs"].update({name: sha256(path.read_bytes())}))
