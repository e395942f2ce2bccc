"""A real browser, for the reports."""

import base64
import io
import json
import shutil

import pypdf
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

LAPTOP, PHONE = (1280, 800), (390, 844)
A4 = {"paperWidth": 8.27, "paperHeight": 11.69}  # inches


class Browser:
    """Chromium, which has no way out: every host name fails to resolve."""

    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in (
            "headless=new",
            "no-sandbox",
            "disable-gpu",
            "disable-dev-shm-usage",
            "disable-background-networking",
        ):
            options.add_argument(f"--{flag}")
        options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))

    def open(self, page, phone=False):
        width, height = PHONE if phone else LAPTOP
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        self.driver.get(page.as_uri())

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return WebDriverWait(self.driver, 15).until(lambda driver: driver.find_element("css selector", selector))

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])].map(one => one.textContent)", selector)

    def wait(self, condition):
        WebDriverWait(self.driver, 15).until(lambda _: condition())

    def faults(self):
        """Since the last call: console errors, and requests for anything but the page itself."""
        errors = [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]
        events = (json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance"))
        requests = [event["params"] for event in events if event["method"] == "Network.requestWillBeSent"]
        own = [
            one["request"]["url"]
            for one in requests
            if one["documentURL"].startswith("file:") and one["type"] != "Document"
        ]
        return errors + [url for url in own if not url.startswith(("data:", "blob:"))]

    def printed(self):
        """The page as the browser prints it on A4, as a PDF."""
        return pypdf.PdfReader(io.BytesIO(base64.b64decode(self.driver.execute_cdp_cmd("Page.printToPDF", A4)["data"])))

    def saved(self, button, folder):
        """Click a button, and return the file that the browser then saves in a new folder."""
        folder.mkdir()
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
        self.find(button).click()
        self.wait(lambda: {file.suffix for file in folder.iterdir()} in ({".csv"}, {".svg"}))
        return next(folder.iterdir())

    def overflows(self):
        return self.run("return document.documentElement.scrollWidth > window.innerWidth")
