"""Run Binder's postBuild and start scripts on a clone, with no Docker and with every download failing.

Then check that the server opens lesson 00, and run the lessons in a browser.
"""

import os
import subprocess

from scratch import ROOT, command_line, lab, run_to_the_end


def main():
    with command_line(__doc__, ["jupyterlab"]) as (environment, lessons, home):
        clone = home / "user"  # on Binder the project is the user's home folder
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        path = f"{environment.scripts}{os.pathsep}{os.environ['PATH']}"
        settings = os.environ | {"HOME": str(clone), "PATH": path, "PIP_NO_COMPILE": "0"}
        built = environment.run(clone / "binder" / "postBuild", cwd=clone, env=settings)
        assert "Building without those sets" in built
        print("postBuild finished, although no data set could be fetched.", flush=True)

        starter = home / "python"
        starter.write_text(
            f'#!/bin/sh\nunset JUPYTER_CONFIG_DIR\nHOME="{clone}" '
            f'exec "{clone}/binder/start" "{environment.python}" "$@"\n'
        )
        starter.chmod(0o755)
        environment.folder = clone  # where the kit now runs from
        with lab.serve(home / "lab", python=str(starter)) as server:
            with lab.tab(server) as tab:
                first = tab.page.request.get(f"{server.url}/?token={server.token}", max_redirects=0)
                assert "/lab/tree/notebooks/00_start_here.ipynb" in first.headers["location"]
                print("The server opens lesson 00.", flush=True)
            for lesson in lessons:
                with lab.tab(server) as tab:
                    run_to_the_end(tab, lesson, environment)
                print(f"{lesson.stem} ran to the end.", flush=True)


if __name__ == "__main__":
    main()
