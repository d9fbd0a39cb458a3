<?xml version="1.0" encoding="utf-8"?>
<MicArray name="array" reference_m="0.075">
  <pos Name="Point 1" x="0.00209832" y="0" z="0" directivity="1.0" sensitivity_db="-38.0"/>
  <pos Name="Point 2" x="0.02982791" y="0" z="0" directivity="1.0" sensitivity_db="-44.0"/>
  <pos Name="Point 3" x="0.05248792" y="0" z="0" directivity="1.0" sensitivity_db="-43.5"/>
  <pos Name="Point 4" x="0.07276485" y="0" z="0" directivity="0.5" sensitivity_db="-38.0"/>
  <pos Name="Point 5" x="0.093563" y="0" z="0" directivity="0.5" sensitivity_db="-39.0"/>
  <pos Name="Point 6" x="0.11496721" y="0" z="0" directivity="1.0" sensitivity_db="-44.0"/>
  <pos Name="Point 7" x="0.15" y="0" z="0" directivity="0.5" sensitivity_db="-38.0"/>
</MicArray>
