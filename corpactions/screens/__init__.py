"""What the pages of /admin/, /approvals/ and /circulars/ share."""
