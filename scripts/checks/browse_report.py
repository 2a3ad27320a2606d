"""Check in headless Chromium that reports show every figure, offline, at desktop and phone widths.

Usage: browse_report.py SCREENSHOT_FOLDER RESULTS_FOLDER...
"""

import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

WIDTHS = {"desktop": 1366, "phone": 390}
# A figure counts as shown if it takes up room, and is not blank when it is drawn on a canvas.
COUNT_SHOWN = """() => [...document.querySelectorAll('figure img')].filter(image => {
    if (!image.naturalWidth || image.getBoundingClientRect().width < 300) return false;
    const context = new OffscreenCanvas(400, 300).getContext('2d');
    context.drawImage(image, 0, 0, 400, 300);
    const pixels = context.getImageData(0, 0, 400, 300).data;
    return pixels.filter((value, at) => at % 4 == 1 && value < 200).length > 300;
}).length"""
COUNT_CLIPPED = """() => [...document.querySelectorAll('.scroll')]
    .filter(box => box.scrollWidth > box.clientWidth).length"""
COUNT_DEAD_LINKS = """() => [...document.querySelectorAll('a')]
    .filter(link => !document.getElementById(link.hash.slice(1))).length"""


def faults(browser: Browser, folder: Path, device: str, screenshots: Path) -> list[str]:
    page = browser.new_page(viewport={"width": WIDTHS[device], "height": 900}, offline=True)
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((folder / "report.html").resolve().as_uri())
    page.screenshot(
        path=screenshots / f"{folder.name}-{device}.png",
        full_page=True,
        clip={"x": 0, "y": 0, "width": WIDTHS[device], "height": 9000},
    )
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    drawn = len(list(folder.glob("*/figures/*.svg")) or list(folder.glob("figures/*.svg")))
    shown = page.evaluate(COUNT_SHOWN)
    checks = {
        f"{shown} of {drawn} figures show": 0 < shown == drawn,
        "the page scrolls sideways": page.evaluate("document.documentElement.scrollWidth")
        <= WIDTHS[device],
        "a table is clipped": device == "phone" or page.evaluate(COUNT_CLIPPED) == 0,
        "a link leads nowhere": page.evaluate(COUNT_DEAD_LINKS) == 0,
        "it loads other files": sum(not url.startswith("data:") for url in requests) == 1,
        "a name became markup": page.locator("script, marquee").count() == 0,
    }
    page.close()
    return [f"{folder.name} on {device}: {fault}" for fault, passed in checks.items() if not passed]


def main() -> None:
    screenshots, *folders = map(Path, sys.argv[1:])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium")
        )
        found = [
            faults(browser, folder, device, screenshots) for folder in folders for device in WIDTHS
        ]
    for fault in (fault for page in found for fault in page):
        print(fault)
    print(f"browser: {found.count([])} passed, {len(found) - found.count([])} failed")
    sys.exit(any(found))


if __name__ == "__main__":
    main()
