"""Which program `explore` asks to show its address."""
import os
import subprocess
import unittest
from pathlib import Path

from harness import ProgramTest


@unittest.skipIf("microsoft" in os.uname().release.lower() or Path("/mnt/c").exists(), "a real browser would open")
class Browser(ProgramTest):
    def opened_by(self, installed, **variables):
        """The command that was run, with URL in place of the address that was printed."""
        for name in installed:
            self.write(f"bin/{name}", f'#!/bin/sh\necho {name} "$@" >>opened\n')
            (self.folder / "bin" / name).chmod(0o755)
        self.write("opened", "")
        server = self.start("explore", "zoom.yaml", "--port", 0, stdout=subprocess.PIPE, text=True,
                            env={"PATH": str(self.folder / "bin"), **variables})
        with server.stdout:
            url = server.stdout.readline().strip()
        self.wait_for(lambda: self.read("opened"), server)
        return self.read("opened").decode().strip().replace(url, "URL")

    def test_linux_opens_the_desktops_browser(self):
        self.assertEqual(self.opened_by(["xdg-open", "rundll32.exe"]), "xdg-open URL")

    def test_wsl_opens_the_windows_browser(self):
        self.assertEqual(self.opened_by(["xdg-open", "rundll32.exe"], WSL_DISTRO_NAME="Debian"),
                         "rundll32.exe url.dll,FileProtocolHandler URL")

    def test_wsl_falls_back_without_windows_on_the_path(self):
        self.assertEqual(self.opened_by(["xdg-open", "wslview"], WSL_DISTRO_NAME="Debian"), "wslview URL")


if __name__ == "__main__":
    unittest.main()
