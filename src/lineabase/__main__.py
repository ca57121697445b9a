import sys

from lineabase.cli import main

sys.exit(main())
